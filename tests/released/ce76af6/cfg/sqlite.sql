-- The table that EMERG_DB_URL needs. Each node has a database of its own.
PRAGMA journal_mode = WAL;

CREATE TABLE ims_emerg (
    id INTEGER PRIMARY KEY,
    store VARCHAR(32) NOT NULL,
    name VARCHAR(1024) NOT NULL,
    record TEXT NOT NULL,
    expires BIGINT NOT NULL,
    UNIQUE (store, name)
);
