-- The table that EMERG_DB_URL needs, for MariaDB. Each node has a database of its own.
-- The columns are binary, since keys differ by letter case and records must come back as they went in.
CREATE TABLE ims_emerg (
    id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
    store VARBINARY(32) NOT NULL,
    name VARBINARY(1024) NOT NULL,
    record MEDIUMBLOB NOT NULL,
    expires BIGINT NOT NULL,
    UNIQUE (store, name)
) ENGINE = InnoDB;
