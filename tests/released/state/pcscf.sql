BEGIN TRANSACTION;
CREATE TABLE ims_emerg (
    id INTEGER PRIMARY KEY,
    store VARCHAR(32) NOT NULL,
    name VARCHAR(1024) NOT NULL,
    record TEXT NOT NULL,
    expires BIGINT NOT NULL,
    UNIQUE (store, name)
);
INSERT INTO "ims_emerg" VALUES(1,'emerg_regs','udp:127.0.46.30:11046','{"bindings":[{"aor":"sip:alice@ims.example.org","identities":"\"Doe, A & B\" <sip:alice@ims.example.org>, <sip:work@ims.example.org>, <tel:+12065550123>","service_route":"<sip:orig@127.0.46.5:11046;lr>","path":"sip:127.0.46.3:11046;lr;emerg=01000000000001047f002e1e2b26047f002e032b2652b3b129fee69397c960e8e7","contact":"sip:peer@127.0.46.30:11046","sos":0,"until":1797742843}],"format":1,"until":1797742844}',1797742844);
INSERT INTO "ims_emerg" VALUES(6,'emerg_dialogs','df08c23f1975803b898b9956d','{"legs":{"1709bc10329bf12c075123f8":{"routes":"<sip:127.0.46.2:11046;lr;ftag=c20bf3a32b875a0f;emerg=0105be069df901047f002e032b26047f002e022b267369703a3132372e302e34362e333a3131303436869d7cf90ae5b4668c722abc>","confirmed":1,"target":"sip:peer@127.0.46.20:11046"}},"format":1,"until":1798347043}',1798347043);
INSERT INTO "ims_emerg" VALUES(7,'emerg_dialogs','f udp:127.0.46.30:11046','{"format":1,"until":1797744043}',1797744043);
INSERT INTO "ims_emerg" VALUES(8,'emerg_dialogs','i alice@ims.example.org','{"format":1,"until":1797744043}',1797744043);
INSERT INTO "ims_emerg" VALUES(9,'emerg_dialogs','i work@ims.example.org','{"format":1,"until":1797744043}',1797744043);
INSERT INTO "ims_emerg" VALUES(10,'emerg_dialogs','i +12065550123','{"format":1,"until":1797744043}',1797744043);
INSERT INTO "ims_emerg" VALUES(11,'emerg_dialogs','ddf5813079224ad78bf663587','{"legs":{"1709bc10329bf12c075123f8":{"routes":"<sip:127.0.46.2:11046;lr;ftag=b1a502a7e723d693;emerg=0105be069df901047f002e032b26047f002e022b267369703a3132372e302e34362e333a313130343632ae99983fdb97e60d53dee7>","confirmed":1,"target":"sip:peer@127.0.46.20:11046"}},"format":1,"until":1798347043}',1798347043);
INSERT INTO "ims_emerg" VALUES(12,'emerg_dialogs','f udp:127.0.46.4:11046','{"format":1,"until":1797744043}',1797744043);
INSERT INTO "ims_emerg" VALUES(13,'emerg_dialogs','d6a3b8ebb5f0fee509765d2aa','{"legs":{"1709bc10329bf12c075123f8":{"routes":"<sip:127.0.46.2:11046;lr;ftag=5e5b2aed06b29c63;emerg=0105be069df901047f002e032b26047f002e022b267369703a3132372e302e34362e333a3131303436e17558342f94d44db8e18251>","confirmed":1,"target":"sip:peer@127.0.46.20:11046"}},"format":1,"until":1798347043}',1798347043);
COMMIT;
