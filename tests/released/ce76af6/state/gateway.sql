BEGIN TRANSACTION;
CREATE TABLE ims_emerg (
    id INTEGER PRIMARY KEY,
    store VARCHAR(32) NOT NULL,
    name VARCHAR(1024) NOT NULL,
    record TEXT NOT NULL,
    expires BIGINT NOT NULL,
    UNIQUE (store, name)
);
INSERT INTO "ims_emerg" VALUES(1,'emerg_gateway','caller ','{"flow":"sip:127.0.46.31:11046;transport=udp","contact":"sip:peer@127.0.46.31:11046","format":1,"until":1798113480}',1798113480);
INSERT INTO "ims_emerg" VALUES(2,'emerg_gateway','3030466022a75439d7ae84b7','{"cseq":1,"phone_from":"<sip:caller@ims.example.org>;tag=2bae7dfc82fa0406","phone_to":"<urn:service:sos>","network_from":"\"Anonymous\" <sip:anonymous@anonymous.invalid>;tag=2bae7dfc82fa0406","network_to":"<urn:service:sos>;tag=808dd368fa734605","callee":"808dd368fa734605","confirmed":1,"keep":{"interval":25,"address":"127.0.46.3","port":11046,"proto":1},"format":1,"until":1798154880}',1798154880);
COMMIT;
