BEGIN TRANSACTION;
CREATE TABLE ims_emerg (
    id INTEGER PRIMARY KEY,
    store VARCHAR(32) NOT NULL,
    name VARCHAR(1024) NOT NULL,
    record TEXT NOT NULL,
    expires BIGINT NOT NULL,
    UNIQUE (store, name)
);
INSERT INTO "ims_emerg" VALUES(1,'emerg_regs','udp:127.0.46.30:11046','{"bindings":[{"aor":"sip:alice@ims.example.org","identities":"\"Doe, A & B\" <sip:alice@ims.example.org>, <sip:work@ims.example.org>, <tel:+12065550123>","service_route":"<sip:orig@127.0.46.5:11046;lr>","path":"sip:127.0.46.3:11046;lr;emerg=01000000000001047f002e1e2b26047f002e032b26b7daaccca68c18f33df7c790","contact":"sip:peer@127.0.46.30:11046","sos":0,"until":1798112280},{"aor":"sip:alice@ims.example.org","identities":"\"Doe, A & B\" <sip:alice@ims.example.org>, <sip:work@ims.example.org>, <tel:+12065550123>","service_route":"<sip:orig@127.0.46.5:11046;lr>","path":"sip:127.0.46.3:11046;lr;emerg=01000000000001047f002e1e2b26047f002e032b26b7daaccca68c18f33df7c790","contact":"sip:peer@127.0.46.30:11046;sos","sos":1,"until":1798112280}],"format":1,"until":1798112281}',1798112281);
INSERT INTO "ims_emerg" VALUES(6,'emerg_dialogs','d9afc0d446c3bd0bc14a98a1e','{"legs":{"8eea264d26bf6fdc5865ae0d":{"routes":"<sip:127.0.46.2:11046;lr;ftag=4f6df739e37aafd2;emerg=02152c94dfb501047f002e032b26047f002e022b26046b2d01c001047f002e142b260000000000000000083b4e41208cc9ca23aec1e9784f2f08950a6014>","confirmed":1,"target":"sip:peer@127.0.46.20:11046"}},"format":1,"until":1798716480}',1798716480);
INSERT INTO "ims_emerg" VALUES(7,'emerg_dialogs','f udp:127.0.46.30:11046','{"format":1,"until":1798113480}',1798113480);
INSERT INTO "ims_emerg" VALUES(8,'emerg_dialogs','i alice@ims.example.org','{"format":1,"until":1798113480}',1798113480);
INSERT INTO "ims_emerg" VALUES(9,'emerg_dialogs','i work@ims.example.org','{"format":1,"until":1798113480}',1798113480);
INSERT INTO "ims_emerg" VALUES(10,'emerg_dialogs','i +12065550123','{"format":1,"until":1798113480}',1798113480);
INSERT INTO "ims_emerg" VALUES(11,'emerg_dialogs','da055868a2c6d415179047e8b','{"legs":{"8eea264d26bf6fdc5865ae0d":{"routes":"<sip:127.0.46.2:11046;lr;ftag=8daf79f95beae889;emerg=021d2c94dfb501047f002e032b26047f002e022b26006b2d01c001047f002e142b260000000000000000083b4e41208cc9cac4e6c08cfe22c2b175b3ae2c>","confirmed":1,"target":"sip:peer@127.0.46.20:11046"}},"format":1,"until":1798716480}',1798716480);
INSERT INTO "ims_emerg" VALUES(12,'emerg_dialogs','f udp:127.0.46.4:11046','{"format":1,"until":1798113480}',1798113480);
INSERT INTO "ims_emerg" VALUES(13,'emerg_dialogs','d3030466022a75439d7ae84b7','{"legs":{"8eea264d26bf6fdc5865ae0d":{"routes":"<sip:127.0.46.2:11046;lr;ftag=2bae7dfc82fa0406;emerg=02152c94dfb501047f002e032b26047f002e022b26046b2d01c001047f002e142b260000000000000000083b4e41208cc9caeff09464a820e9727c927942>","confirmed":1,"target":"sip:peer@127.0.46.20:11046"}},"format":1,"until":1798716480}',1798716480);
COMMIT;
