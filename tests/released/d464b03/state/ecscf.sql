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
INSERT INTO "ims_emerg" VALUES(2,'emerg_calls','ce2cbd6eafad806589383890','{"call_id":"e53d2ae1e8ed9314","service":"urn:service:sos","caller":"sip:alice@ims.example.org","psap":"main","source":"lrf","row":"sip:127.0.46.1:11046","lat":1.0,"lon":2.0,"radius":30,"icid":"58b51f9831aeadb6-2-1","started":1797743522,"dialog":1184,"tell_lrf":1,"format":1}',1797786722);
INSERT INTO "ims_emerg" VALUES(3,'emerg_calls','84241ecdd5f7d28bd4976bae','{"call_id":"5a1b968910e84e94","service":"urn:service:sos","caller":"sip:alice@ims.example.org","psap":"main","source":"lrf","row":"sip:127.0.46.1:11046","lat":1.0,"lon":2.0,"radius":30,"icid":"58b51f9831aeadb6-2-2","started":1797743522,"dialog":7830,"tell_lrf":1,"format":1}',1797786722);
INSERT INTO "ims_emerg" VALUES(4,'emerg_calls','234972f50eef403f8a14f082','{"call_id":"cdfc4a2927bd0187","service":"urn:service:sos","caller":"sip:anonymous@anonymous.invalid","psap":"main","source":"lrf","row":"sip:127.0.46.1:11046","lat":1.0,"lon":2.0,"radius":30,"icid":"58b51f9831aeadb6-2-3","started":1797743522,"dialog":10619,"tell_lrf":1,"format":1}',1797786722);
INSERT INTO "ims_emerg" VALUES(5,'emerg_calls','ed906367a019593a942a7c55','{"call_id":"26aadfcf23d0020a","service":"urn:service:sos.police","caller":"sip:caller@ims.example.org","psap":"pstn","source":"lrf","row":"sip:127.0.46.1:11046","lat":1.0,"lon":2.0,"radius":30,"icid":"abc","charging_vector":"icid-value=abc;pdngw=192.0.2.1","charging_addresses":"ccf=c","started":1797743522,"dialog":1095,"tell_lrf":1,"format":1}',1797786722);
COMMIT;
