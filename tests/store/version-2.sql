-- What version 2 of the log holds after `log-writer LOG`. Never edit it.
PRAGMA application_id = 1095124290;
PRAGMA user_version = 2;
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE texts (
  id INTEGER PRIMARY KEY, sha256 TEXT NOT NULL UNIQUE, text TEXT NOT NULL);
INSERT INTO texts VALUES(1,'a201417e42d245eabdd2140012221dee4788b2f942136e317f96316e9941c2e5',replace('[plan]\nformat = 1\n','\n',char(10)));
INSERT INTO texts VALUES(2,'d3e5384e5b242dcc9383f257a94443f12f73e2a3e3a889406988efce6e903eea',replace('[chip]\nformat = 1\n','\n',char(10)));
INSERT INTO texts VALUES(3,'7efe2ef151bdd0a46e26891594f20269563dc3b0b53a1dc6be63517ba5efb018','{"registers":[{"test":null,"address":2,"name":"gain","value":32},{"test":"linearity","address":2,"name":"gain","value":0}]}');
CREATE TABLE runs (
  id INTEGER PRIMARY KEY AUTOINCREMENT, uuid TEXT NOT NULL UNIQUE,
  started_us INTEGER NOT NULL, duration_s REAL,
  chip TEXT COLLATE NOCASE, serial TEXT, lot TEXT, operator TEXT, station TEXT, note TEXT,
  device TEXT, generator TEXT, simulated INTEGER NOT NULL,
  clock_hz REAL, temperature_c REAL, supply_v REAL, version TEXT, plan TEXT,
  verdict TEXT NOT NULL, marginal INTEGER NOT NULL, retest INTEGER NOT NULL,
  message TEXT, bin INTEGER, bin_name TEXT,
  plan_text_id INTEGER REFERENCES texts, chip_text_id INTEGER REFERENCES texts,
  registers_id INTEGER REFERENCES texts, meter TEXT, psu TEXT, revision TEXT, sequence_us INTEGER NOT NULL DEFAULT 0, attempt INTEGER, attempt_limit INTEGER, reference INTEGER NOT NULL DEFAULT 0, pruned INTEGER NOT NULL DEFAULT 0);
INSERT INTO runs VALUES(1,'3f2b8c1e-5d47-4a9b-8e60-7c1d2f9a4b55',1773480413589793,2.5,'lm98501','A-0042','L1','op 7','line-2',replace('=1+1''); DROP TABLE runs;-- "`touch ran`" $(x) @a %s\ <script>&amp;\n../Δ序列号[2J','\n',char(10)),'fpga:FT1234','manual',0,27000000.0,23.499999999999999999,3.2999999999999998223,'0.1.0','production','fail',0,0,'Stopped at the first failure.',7,'Linearity',1,2,3,NULL,NULL,'a201417e',1773480413589793,1,NULL,0,0);
CREATE TABLE specs (
  id INTEGER PRIMARY KEY, name TEXT NOT NULL, channel TEXT, occurrence INTEGER NOT NULL,
  unit TEXT, low REAL, high REAL, typical REAL, origin TEXT, curve TEXT);
INSERT INTO specs VALUES(1,'dnl_max','red',1,'LSB',NULL,1.5,0.5,'guaranteed','dnl');
INSERT INTO specs VALUES(2,'inl_max','red',1,'LSB',-2.0,2.0,0.5,'guaranteed',NULL);
INSERT INTO specs VALUES(3,'noise_rms',NULL,1,'LSB',0.10000000000000000555,NULL,0.5,'guaranteed',NULL);
INSERT INTO specs VALUES(4,'samples',NULL,1,NULL,NULL,NULL,NULL,NULL,NULL);
CREATE TABLE measurements (
  run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE, position INTEGER NOT NULL,
  spec_id INTEGER NOT NULL REFERENCES specs, value REAL, uncertainty REAL,
  verdict TEXT NOT NULL, marginal INTEGER NOT NULL, note TEXT,
  PRIMARY KEY (run_id, position)) WITHOUT ROWID;
INSERT INTO measurements VALUES(1,0,1,1.9299999999999999378,0.029999999999999998889,'fail',0,'Code 3 is too wide.');
INSERT INTO measurements VALUES(1,1,2,1.9899999999999999911,0.029999999999999998889,'pass',1,NULL);
INSERT INTO measurements VALUES(1,2,3,NULL,0.029999999999999998889,'inconclusive',0,NULL);
INSERT INTO measurements VALUES(1,3,4,1048576.0,NULL,'none',0,NULL);
CREATE TABLE warnings (
  run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE, position INTEGER NOT NULL,
  text TEXT NOT NULL, PRIMARY KEY (run_id, position)) WITHOUT ROWID;
INSERT INTO warnings VALUES(1,0,'The clock is below the datasheet’s range.');
CREATE TABLE curves (
  run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE, position INTEGER NOT NULL,
  name TEXT NOT NULL, channel TEXT, title TEXT,
  x_label TEXT, x_unit TEXT, y_label TEXT, y_unit TEXT, low REAL, high REAL, marks TEXT,
  length INTEGER NOT NULL, x_start REAL, x_step REAL, x BLOB,
  y_type TEXT NOT NULL, y BLOB NOT NULL, PRIMARY KEY (run_id, position));
INSERT INTO curves VALUES(1,0,'dnl','red','DNL','Code',NULL,'DNL','LSB',-1.0,1.5,'{"marks":[{"x":3,"y":1.9299999999999999,"label":"worst"}]}',8,0.0,1.0,NULL,'<f4',X'0000c07f0000803e8fc2f5be3d0af73f000080bfded6fc3d000000000000c07f');
INSERT INTO curves VALUES(1,1,'histogram','red','Histogram','Code',NULL,'Samples',NULL,NULL,NULL,NULL,4,100.0,2.0,NULL,'<u2',X'00000300ffff0c00');
INSERT INTO curves VALUES(1,2,'sweep',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,3,NULL,NULL,X'000000000000f03f00000000000000400000000000001440','<f8',X'00000010000070419a9999999999b93f0000000065cded41');
CREATE TABLE waivers (
  id INTEGER PRIMARY KEY AUTOINCREMENT, uuid TEXT NOT NULL UNIQUE, run_uuid TEXT NOT NULL,
  logged_us INTEGER NOT NULL, name TEXT NOT NULL, reason TEXT NOT NULL);
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence VALUES('runs',1);
CREATE INDEX runs_by_time ON runs (started_us);
CREATE INDEX runs_by_lot ON runs (lot, started_us);
CREATE INDEX runs_by_part ON runs (serial, lot, chip);
CREATE INDEX specs_by_name ON specs (name, channel, low, high, typical);
CREATE VIEW results AS SELECT
  r.id AS run_id,
  strftime('%Y-%m-%dT%H:%M:%SZ', r.started_us / 1000000, 'unixepoch') AS started,
  r.chip, r.lot, r.serial, r.station, r.operator, r.plan, r.simulated, r.retest,
  r.verdict AS run_verdict, r.bin, s.name, s.channel, m.value, s.unit, m.uncertainty,
  s.low, s.high, s.typical, s.origin, m.verdict, m.marginal, m.note
  FROM runs r JOIN measurements m ON m.run_id = r.id JOIN specs s ON s.id = m.spec_id;
CREATE VIEW registers AS SELECT
  r.id AS run_id, e.key AS position, json_extract(e.value, '$.test') AS test,
  json_extract(e.value, '$.name') AS name, json_extract(e.value, '$.address') AS address,
  json_extract(e.value, '$.value') AS value
  FROM runs r JOIN texts t ON t.id = r.registers_id, json_each(t.text, '$.registers') e;
CREATE INDEX waivers_by_run ON waivers (run_uuid);
CREATE INDEX runs_by_sequence ON runs (sequence_us, started_us, uuid);
CREATE INDEX runs_not_retested ON runs (serial, lot, chip) WHERE NOT retest;
CREATE INDEX runs_failed ON runs (verdict, serial, lot) WHERE verdict = 'fail';
CREATE TABLE checksums (
  run_id INTEGER PRIMARY KEY, head INTEGER, measurements INTEGER, warnings INTEGER,
  curves INTEGER);
CREATE TRIGGER run_deleted AFTER DELETE ON runs BEGIN
  DELETE FROM checksums WHERE run_id = old.id; END;
CREATE TRIGGER run_edited AFTER UPDATE ON runs
  WHEN old.retest = new.retest AND old.pruned = new.pruned BEGIN
  DELETE FROM checksums WHERE run_id = old.id; END;
CREATE TRIGGER spec_edited AFTER UPDATE ON specs BEGIN
  UPDATE checksums SET measurements = NULL; END;
CREATE TRIGGER measurement_edited AFTER UPDATE ON measurements BEGIN
  UPDATE checksums SET measurements = NULL WHERE run_id = old.run_id; END;
CREATE TRIGGER warning_edited AFTER UPDATE ON warnings BEGIN
  UPDATE checksums SET warnings = NULL WHERE run_id = old.run_id; END;
CREATE TRIGGER curve_deleted AFTER DELETE ON curves BEGIN
  UPDATE checksums SET curves = NULL WHERE run_id = old.run_id;
  UPDATE runs SET pruned = 1 WHERE id = old.run_id AND NOT pruned; END;
COMMIT;
