BEGIN TRANSACTION;
CREATE TABLE ims_emerg (
    id INTEGER PRIMARY KEY,
    store VARCHAR(32) NOT NULL,
    name VARCHAR(1024) NOT NULL,
    record TEXT NOT NULL,
    expires BIGINT NOT NULL,
    UNIQUE (store, name)
);
INSERT INTO "ims_emerg" VALUES(1,'emerg_gateway','caller ','{"flow":"sip:127.0.46.31:11046;transport=udp","contact":"sip:peer@127.0.46.31:11046","format":1,"until":1797744043}',1797744043);
INSERT INTO "ims_emerg" VALUES(2,'emerg_gateway','6a3b8ebb5f0fee509765d2aa','{"cseq":1,"phone_from":"<sip:caller@ims.example.org>;tag=5e5b2aed06b29c63","phone_to":"<urn:service:sos>","network_from":"\"Anonymous\" <sip:anonymous@anonymous.invalid>;tag=5e5b2aed06b29c63","network_to":"<urn:service:sos>;tag=b9624108ede8cd79","callee":"b9624108ede8cd79","confirmed":1,"keep":{"interval":25,"address":"127.0.46.3","port":11046,"proto":1},"format":1,"until":1797785443}',1797785443);
COMMIT;
