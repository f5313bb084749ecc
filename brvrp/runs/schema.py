"""The store's tables, as the steps that bring an empty file to the current version.

A released step is never edited: append another. `PRAGMA user_version` counts the steps taken.
Times are seconds since 1970, and columns that hold a model or a dict hold it as JSON.
"""

MIGRATIONS: list[tuple[str, ...]] = [
    (
        """CREATE TABLE scenarios (
            digest TEXT PRIMARY KEY,  -- SHA-256 of the JSON, so that equal days are kept once
            name TEXT NOT NULL,
            unit_litres REAL NOT NULL,
            packed BLOB NOT NULL      -- the JSON, compressed with zlib
        )""",
        """CREATE TABLE days (
            name TEXT PRIMARY KEY,
            scenario TEXT NOT NULL REFERENCES scenarios,
            saved REAL NOT NULL
        )""",
        """CREATE TABLE runs (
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
        )""",
        """CREATE TABLE history (
            run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
            seconds REAL NOT NULL,
            step INTEGER NOT NULL,
            figures TEXT NOT NULL
        )""",
        "CREATE INDEX history_of_run ON history (run)",
        """CREATE TABLE jobs (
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
        )""",
        "CREATE INDEX jobs_of_run ON jobs (run)",
        "CREATE INDEX jobs_by_status ON jobs (status)",
    ),
    (
        "ALTER TABLE runs ADD COLUMN removed TEXT",  # litres by order id that were taken out by hand
        """CREATE TABLE edits (
            run INTEGER PRIMARY KEY REFERENCES runs ON DELETE CASCADE,
            revision INTEGER NOT NULL,  -- of the plan that was edited
            history TEXT NOT NULL       -- brvrp-edits/1
        )""",
    ),
]
