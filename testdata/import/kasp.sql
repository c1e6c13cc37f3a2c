-- The columns of the enforcer's database that zone-import reads, and their indexes.
CREATE TABLE zone (id INTEGER PRIMARY KEY, name TEXT UNIQUE);
CREATE TABLE hsmKey (id INTEGER PRIMARY KEY, locator TEXT, repository TEXT);
CREATE TABLE keyData (id INTEGER PRIMARY KEY, zoneId INT, hsmKeyId INT, algorithm INT,
    inception INT, role INT, introducing INT, dsAtParent INT);
CREATE TABLE keyState (keyDataId INT, type INT, state INT, lastChange INT);
CREATE INDEX byZone ON keyData (zoneId);
CREATE INDEX byKey ON keyState (keyDataId);
