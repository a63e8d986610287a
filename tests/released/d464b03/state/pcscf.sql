BEGIN TRANSACTION;
CREATE TABLE ims_emerg (
    id INTEGER PRIMARY KEY,
    store VARCHAR(32) NOT NULL,
    name VARCHAR(1024) NOT NULL,
    record TEXT NOT NULL,
    expires BIGINT NOT NULL,
    UNIQUE (store, name)
);
INSERT INTO "ims_emerg" VALUES(1,'emerg_regs','udp:127.0.46.30:11046','{"bindings":[{"aor":"sip:alice@ims.example.org","identities":"\"Doe, A & B\" <sip:alice@ims.example.org>, <sip:work@ims.example.org>, <tel:+12065550123>","service_route":"<sip:orig@127.0.46.5:11046;lr>","path":"sip:127.0.46.3:11046;lr;emerg=01000000000001047f002e1e2b26047f002e032b2652b3b129fee69397c960e8e7","contact":"sip:peer@127.0.46.30:11046","sos":0,"until":1797744122},{"aor":"sip:alice@ims.example.org","identities":"\"Doe, A & B\" <sip:alice@ims.example.org>, <sip:work@ims.example.org>, <tel:+12065550123>","service_route":"<sip:orig@127.0.46.5:11046;lr>","path":"sip:127.0.46.3:11046;lr;emerg=01000000000001047f002e1e2b26047f002e032b2652b3b129fee69397c960e8e7","contact":"sip:peer@127.0.46.30:11046;sos","sos":1,"until":1797744122}],"format":1,"until":1797744123}',1797744123);
INSERT INTO "ims_emerg" VALUES(6,'emerg_dialogs','dce2cbd6eafad806589383890','{"legs":{"cd9b89110d976c2ae1fda05e":{"routes":"<sip:127.0.46.2:11046;lr;ftag=092e2bb97e435f6f;emerg=0105e148994201047f002e032b26047f002e022b267369703a3132372e302e34362e333a31313034366deb512cdf11c9bd00589e1c>","confirmed":1,"target":"sip:peer@127.0.46.20:11046"}},"format":1,"until":1798348322}',1798348322);
INSERT INTO "ims_emerg" VALUES(7,'emerg_dialogs','f udp:127.0.46.30:11046','{"format":1,"until":1797745322}',1797745322);
INSERT INTO "ims_emerg" VALUES(8,'emerg_dialogs','i alice@ims.example.org','{"format":1,"until":1797745322}',1797745322);
INSERT INTO "ims_emerg" VALUES(9,'emerg_dialogs','i work@ims.example.org','{"format":1,"until":1797745322}',1797745322);
INSERT INTO "ims_emerg" VALUES(10,'emerg_dialogs','i +12065550123','{"format":1,"until":1797745322}',1797745322);
INSERT INTO "ims_emerg" VALUES(11,'emerg_dialogs','d84241ecdd5f7d28bd4976bae','{"legs":{"cd9b89110d976c2ae1fda05e":{"routes":"<sip:127.0.46.2:11046;lr;ftag=d3d56985fb1e4408;emerg=010de148994201047f002e032b26047f002e022b267369703a3132372e302e34362e333a3131303436aae3a7f11a7bcc3aacc945b9>","confirmed":1,"target":"sip:peer@127.0.46.20:11046"}},"format":1,"until":1798348322}',1798348322);
INSERT INTO "ims_emerg" VALUES(12,'emerg_dialogs','f udp:127.0.46.4:11046','{"format":1,"until":1797745322}',1797745322);
INSERT INTO "ims_emerg" VALUES(13,'emerg_dialogs','d234972f50eef403f8a14f082','{"legs":{"cd9b89110d976c2ae1fda05e":{"routes":"<sip:127.0.46.2:11046;lr;ftag=01304eea55139ac1;emerg=0105e148994201047f002e032b26047f002e022b267369703a3132372e302e34362e333a3131303436a52e4df8f66e2d1976e700c2>","confirmed":1,"target":"sip:peer@127.0.46.20:11046"}},"format":1,"until":1798348322}',1798348322);
COMMIT;
