BEGIN TRANSACTION;
CREATE TABLE ims_emerg (
    id INTEGER PRIMARY KEY,
    store VARCHAR(32) NOT NULL,
    name VARCHAR(1024) NOT NULL,
    record TEXT NOT NULL,
    expires BIGINT NOT NULL,
    UNIQUE (store, name)
);
INSERT INTO "ims_emerg" VALUES(1,'emerg_psaps','down spare','{"down":1,"format":1}',0);
INSERT INTO "ims_emerg" VALUES(2,'emerg_calls','f08c23f1975803b898b9956d','{"call_id":"0e8c26fee32e682d","service":"urn:service:sos","caller":"sip:alice@ims.example.org","psap":"main","source":"lrf","row":"sip:127.0.46.1:11046","lat":1.0,"lon":2.0,"radius":30,"icid":"20c37560fb013534-1-1","started":1797742243,"dialog":7111,"tell_lrf":1,"format":1}',1797785443);
INSERT INTO "ims_emerg" VALUES(3,'emerg_calls','df5813079224ad78bf663587','{"call_id":"2870431fd21ab4c8","service":"urn:service:sos","caller":"sip:alice@ims.example.org","psap":"main","source":"lrf","row":"sip:127.0.46.1:11046","lat":1.0,"lon":2.0,"radius":30,"icid":"20c37560fb013534-1-2","started":1797742243,"dialog":1061,"tell_lrf":1,"format":1}',1797785443);
INSERT INTO "ims_emerg" VALUES(4,'emerg_calls','6a3b8ebb5f0fee509765d2aa','{"call_id":"99023552ed36ff9b","service":"urn:service:sos","caller":"sip:anonymous@anonymous.invalid","psap":"main","source":"lrf","row":"sip:127.0.46.1:11046","lat":1.0,"lon":2.0,"radius":30,"icid":"20c37560fb013534-1-3","started":1797742243,"dialog":11492,"tell_lrf":1,"format":1}',1797785443);
COMMIT;
