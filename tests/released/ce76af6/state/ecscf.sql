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
INSERT INTO "ims_emerg" VALUES(2,'emerg_calls','9afc0d446c3bd0bc14a98a1e','{"call_id":"499e4e99fdf247f6","service":"urn:service:sos","caller":"sip:alice@ims.example.org","psap":"main","source":"lrf","row":"sip:127.0.46.1:11046","lat":1.0,"lon":2.0,"radius":30,"icid":"58cbea613d9c542a-1-1","started":1798111680,"dialog":2314,"lrf_ioi":"ims.example.org","tell_lrf":1,"format":1}',1798154880);
INSERT INTO "ims_emerg" VALUES(3,'emerg_calls','a055868a2c6d415179047e8b','{"call_id":"88d6bbd8a2ff128e","service":"urn:service:sos","caller":"sip:alice@ims.example.org","psap":"main","source":"lrf","row":"sip:127.0.46.1:11046","lat":1.0,"lon":2.0,"radius":30,"icid":"58cbea613d9c542a-2-1","started":1798111680,"dialog":1195,"lrf_ioi":"ims.example.org","tell_lrf":1,"format":1}',1798154880);
INSERT INTO "ims_emerg" VALUES(4,'emerg_calls','3030466022a75439d7ae84b7','{"call_id":"94fc68f6e3639227","service":"urn:service:sos","caller":"sip:anonymous@anonymous.invalid","psap":"main","source":"lrf","row":"sip:127.0.46.1:11046","lat":1.0,"lon":2.0,"radius":30,"icid":"58cbea613d9c542a-2-2","started":1798111680,"dialog":8271,"lrf_ioi":"ims.example.org","tell_lrf":1,"format":1}',1798154880);
INSERT INTO "ims_emerg" VALUES(5,'emerg_calls','02e9222ce8245043bc837880','{"call_id":"d3723244b79cebf7","service":"urn:service:sos.police","caller":"sip:caller@ims.example.org","psap":"pstn","source":"lrf","row":"sip:127.0.46.1:11046","lat":1.0,"lon":2.0,"radius":30,"icid":"abc","charging_vector":"icid-value=abc;pdngw=192.0.2.1","charging_addresses":"ccf=c","started":1798111680,"dialog":5340,"lrf_ioi":"ims.example.org","tell_lrf":1,"format":1}',1798154880);
INSERT INTO "ims_emerg" VALUES(6,'emerg_calls','32cfff529911d116fe56d5f1','{"call_id":"08f184158a992447","service":"urn:service:sos.marine","caller":"sip:caller@ims.example.org","psap":"trunk","source":"lrf","row":"sip:127.0.46.1:11046","lat":1.0,"lon":2.0,"radius":30,"icid":"5ce106352c94dfb5-1-1","started":1798111680,"dialog":11659,"lrf_ioi":"ims.example.org","tell_lrf":1,"format":1}',1798154880);
COMMIT;
