PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE days (
            name TEXT PRIMARY KEY,
            scenario TEXT NOT NULL REFERENCES scenarios,
            saved REAL NOT NULL
        );
INSERT INTO "days" VALUES('Segunda-feira','4b64455e5c2594339b4a63831376f87ed97c52ed8716de9256f0fd7bce3babb8',1.79775020706517100338e+09);
CREATE TABLE history (
            run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
            seconds REAL NOT NULL,
            step INTEGER NOT NULL,
            figures TEXT NOT NULL
        );
INSERT INTO "history" VALUES(2,5.50725690000035683624e-02,1,'{"unmet":0.0,"idle":0.0,"extra_visits":0,"km":20.0,"idle_km":0.0,"off_hours":0.0,"trucks_used":1,"score":0.02}');
INSERT INTO "history" VALUES(2,1.13399392000019361148e-01,2,'{"unmet":0.0,"idle":0.0,"extra_visits":0,"km":20.0,"idle_km":0.0,"off_hours":0.0,"trucks_used":1,"score":0.02}');
CREATE TABLE jobs (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            kind TEXT NOT NULL,
            function TEXT NOT NULL,
            params TEXT NOT NULL,
            run INTEGER REFERENCES runs ON DELETE CASCADE,
            cores INTEGER NOT NULL,
            status TEXT NOT NULL DEFAULT 'queued',
            stopping INTEGER NOT NULL DEFAULT 0,
            pid INTEGER,
            created REAL NOT NULL,
            started REAL,
            ended REAL,
            progress TEXT,
            result TEXT,
            error TEXT
        );
INSERT INTO "jobs" VALUES(1,'solve','brvrp.runs.solving:solve_run','{}',2,1,'done',0,18836,1.79775020709830546383e+09,1.79775020714388895038e+09,1.79775021448921489713e+09,'{"phase": "searching", "fraction": 1.0, "step": 2, "seconds": 0.08049080000000686}','null',NULL);
INSERT INTO "jobs" VALUES(2,'solve','brvrp.runs.solving:solve_run','{}',3,1,'failed',0,18839,1.79775020716711783413e+09,1.79775020724408841127e+09,1.79775020928697943688e+09,NULL,'null','{"en": "only the hybrid solver can start from a plan", "pt": "s\u00f3 o solver h\u00edbrido pode partir de um plano"}');
CREATE TABLE runs (
            id INTEGER PRIMARY KEY AUTOINCREMENT,  -- never reused, so an old link cannot open another run
            name TEXT NOT NULL,
            created REAL NOT NULL,
            scenario TEXT NOT NULL REFERENCES scenarios,
            solver TEXT NOT NULL,
            settings TEXT NOT NULL,
            parent INTEGER REFERENCES runs ON DELETE SET NULL,
            revision INTEGER NOT NULL DEFAULT 0,   -- counts the plans written
            figures TEXT,
            start TEXT,
            plan TEXT
        );
INSERT INTO "runs" VALUES(1,'À mão',1.79775020707831788063e+09,'4b64455e5c2594339b4a63831376f87ed97c52ed8716de9256f0fd7bce3babb8','manual','{"solver":"hybrid","rules":{"cut_factor":{"lim_max":10.0,"lim_min":2.0,"amt":25.0},"max_hop":{"km":50.0,"per_unit":true},"min_fill":1.0},"weights":{"unmet":100.0,"idle":70.0,"extra_visits":50.0,"km":1.0,"idle_km":1.0,"off_hours":0.1},"seconds":null,"iterations":null,"seed":0,"workers":null,"ga":{"decoding":"horizontal","allocation":"A1","populations":5,"population_size":100,"generations":300,"crossover_rate":[0.95,0.8],"mutation_rate":[0.05,0.3],"reproduction_rate":[0.95,0.9],"crossovers":["PMX","CX","OX"],"mutations":["swap","inversion"],"selection_pressure":[2.5,6.0],"migration_interval":0},"mip":{"max_trips":3,"max_arc_km":10.0}}',NULL,1,'{"unmet":1.0,"idle":1.0,"extra_visits":0,"km":20.0,"idle_km":10.0,"off_hours":0.0,"trucks_used":1,"score":170.03}',NULL,'{"format":"brvrp-plan/1","scenario":null,"version":null,"solver":null,"seed":null,"settings":null,"stats":{},"notes":[],"rules":{"cut_factor":{"lim_max":10.0,"lim_min":2.0,"amt":25.0},"max_hop":{"km":50.0,"per_unit":true},"min_fill":1.0},"weights":{"unmet":100.0,"idle":70.0,"extra_visits":50.0,"km":1.0,"idle_km":1.0,"off_hours":0.1},"figures":{"unmet":1.0,"idle":1.0,"extra_visits":0,"km":20.0,"idle_km":10.0,"off_hours":0.0,"trucks_used":1,"score":170.03},"routes":[{"truck":"T1","trips":[{"start":0.0,"stops":[{"client":"A","start":10.0,"loads":[{"compartment":1,"order":"O1","litres":5000.0}]}]}]}]}');
INSERT INTO "runs" VALUES(2,'tiny · ga',1.79775020709784078597e+09,'4b64455e5c2594339b4a63831376f87ed97c52ed8716de9256f0fd7bce3babb8','ga','{"solver":"ga","rules":{"cut_factor":{"lim_max":10.0,"lim_min":2.0,"amt":40.0},"max_hop":{"km":50.0,"per_unit":true},"min_fill":1.0},"weights":{"unmet":100.0,"idle":70.0,"extra_visits":50.0,"km":1.0,"idle_km":1.0,"off_hours":0.1},"seconds":null,"iterations":2,"seed":7,"workers":1,"ga":{"decoding":"horizontal","allocation":"A1","populations":5,"population_size":100,"generations":300,"crossover_rate":[0.95,0.8],"mutation_rate":[0.05,0.3],"reproduction_rate":[0.95,0.9],"crossovers":["PMX","CX","OX"],"mutations":["swap","inversion"],"selection_pressure":[2.5,6.0],"migration_interval":0},"mip":{"max_trips":3,"max_arc_km":10.0}}',NULL,2,'{"unmet":0.0,"idle":0.0,"extra_visits":0,"km":20.0,"idle_km":0.0,"off_hours":0.0,"trucks_used":1,"score":0.02}',NULL,'{"format":"brvrp-plan/1","scenario":"tiny","version":"0.1.0","solver":"ga","seed":7,"settings":{"solver":"ga","rules":{"cut_factor":{"lim_max":10.0,"lim_min":2.0,"amt":40.0},"max_hop":{"km":50.0,"per_unit":true},"min_fill":1.0},"weights":{"unmet":100.0,"idle":70.0,"extra_visits":50.0,"km":1.0,"idle_km":1.0,"off_hours":0.1},"seconds":null,"iterations":2,"seed":7,"ga":{"decoding":"horizontal","allocation":"A1","populations":5,"population_size":100,"generations":300,"crossover_rate":[0.95,0.8],"mutation_rate":[0.05,0.3],"reproduction_rate":[0.95,0.9],"crossovers":["PMX","CX","OX"],"mutations":["swap","inversion"],"selection_pressure":[2.5,6.0],"migration_interval":0},"mip":{"max_trips":3,"max_arc_km":10.0}},"stats":{"generations":2,"individuals":1000},"notes":[],"rules":{"cut_factor":{"lim_max":10.0,"lim_min":2.0,"amt":40.0},"max_hop":{"km":50.0,"per_unit":true},"min_fill":1.0},"weights":{"unmet":100.0,"idle":70.0,"extra_visits":50.0,"km":1.0,"idle_km":1.0,"off_hours":0.1},"figures":{"unmet":0.0,"idle":0.0,"extra_visits":0,"km":20.0,"idle_km":0.0,"off_hours":0.0,"trucks_used":1,"score":0.02},"routes":[{"truck":"T1","trips":[{"start":0.0,"stops":[{"client":"A","start":10.0,"loads":[{"compartment":1,"order":"O1","litres":5000.0},{"compartment":2,"order":"O1","litres":5000.0}]}]}]}]}');
INSERT INTO "runs" VALUES(3,'tiny · ga C1',1.79775020716663956645e+09,'4b64455e5c2594339b4a63831376f87ed97c52ed8716de9256f0fd7bce3babb8','ga','{"solver":"ga","rules":{"cut_factor":{"lim_max":10.0,"lim_min":2.0,"amt":25.0},"max_hop":{"km":50.0,"per_unit":true},"min_fill":1.0},"weights":{"unmet":100.0,"idle":70.0,"extra_visits":50.0,"km":1.0,"idle_km":1.0,"off_hours":0.1},"seconds":null,"iterations":null,"seed":0,"workers":1,"ga":{"decoding":"horizontal","allocation":"A1","populations":5,"population_size":100,"generations":300,"crossover_rate":[0.95,0.8],"mutation_rate":[0.05,0.3],"reproduction_rate":[0.95,0.9],"crossovers":["PMX","CX","OX"],"mutations":["swap","inversion"],"selection_pressure":[2.5,6.0],"migration_interval":0},"mip":{"max_trips":3,"max_arc_km":10.0}}',1,0,NULL,'{"plan":{"format":"brvrp-plan/1","scenario":null,"version":null,"solver":null,"seed":null,"settings":null,"stats":{},"notes":[],"rules":{"cut_factor":{"lim_max":10.0,"lim_min":2.0,"amt":25.0},"max_hop":{"km":50.0,"per_unit":true},"min_fill":1.0},"weights":{"unmet":100.0,"idle":70.0,"extra_visits":50.0,"km":1.0,"idle_km":1.0,"off_hours":0.1},"figures":null,"routes":[{"truck":"T1","trips":[{"start":0.0,"stops":[{"client":"A","start":10.0,"loads":[{"compartment":1,"order":"O1","litres":5000.0}]}]}]}]},"fixed":[["T1",1]],"not_before":0.0,"out_of_service":[],"stability":0.0}',NULL);
CREATE TABLE scenarios (
            digest TEXT PRIMARY KEY,  -- SHA-256 of the JSON, so that equal days are kept once
            name TEXT NOT NULL,
            unit_litres REAL NOT NULL,
            packed BLOB NOT NULL      -- the JSON, compressed with zlib
        );
INSERT INTO "scenarios" VALUES('4b64455e5c2594339b4a63831376f87ed97c52ed8716de9256f0fd7bce3babb8','tiny',5000.0,X'78018552CD4EC3300C7E179FC3686180E86D08CE1CE0564D55D6BA2C5A9A14271DA069EF8EDDB4451C10973671DDEFCF3E41EBA9D3110AD8D191FA8B50A3D364FC650E0A9CEE90BF44E3BEE4E623DFDC60AD82C199585913090314375996AD32295AAF9BA95CF5485567DCF0F3D34E070638816918F461F3F2B45024502B3A2EAE462CEB1D9FD76BC1DDFB8198666A128A84CB35EE3D2B88A48F6805BAC1C8CD50E4AB6B05A1476CAA43B787E276043D745094A51C737E6C55292F25C7AD8205537818B4B6065D648E7252BCF95FEEF5EA3E5BDFDDE6F3F3864544DFFFD2ABE0C3B8C67FCC867AC216899043490E83716F16ABA30986F368B50DC8EAF4671569A80F4BEAA999F07D30E3144AF6B0D3CEB1E5B151946FCF5CF4D4A0E437FB7896D126773C0771D5936F865A96E0D160E02415CCB3CD79B6121210EAE62B05CE980BC394CDEB88A9890C72FA495AEDBB5E53EC961467CC795F265A9696223F2DAC7F7430718B3A0E8BDFB0372DCB4E7C12D1AF21CEA9997EA248055943DE8A89757BFE06A20EFA51');
CREATE INDEX history_of_run ON history (run);
CREATE INDEX jobs_of_run ON jobs (run);
CREATE INDEX jobs_by_status ON jobs (status);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('runs',3);
INSERT INTO "sqlite_sequence" VALUES('jobs',2);
COMMIT;
