-- Format 1 of results.db. The files beside this one add to it, in order.
PRAGMA application_id = 1886547832; -- "prox"

-- One build of a plugin.
CREATE TABLE builds (
    id      INTEGER PRIMARY KEY,
    name    TEXT NOT NULL,
    version TEXT NOT NULL,
    sha256  TEXT NOT NULL, -- of its file, and of the libraries or helpers that it ships
    path    TEXT NOT NULL, -- where it was first seen
    UNIQUE (sha256, name)
) STRICT;

-- All that decides a case's instances and the terms of their runs. From format 2 `parameters` may
-- also hold "@noise", the level, and "@target", the digits by the score "@target_score".
CREATE TABLE cases (
    id         INTEGER PRIMARY KEY,
    family     INTEGER NOT NULL REFERENCES builds,
    parameters TEXT NOT NULL, -- a JSON object; null is auto, and a file is "sha256:" and its hash
    seed       TEXT NOT NULL, -- the suite's, in decimal, since it may exceed 2^63
    disguise   INTEGER NOT NULL,
    UNIQUE (family, parameters, seed, disguise)
) STRICT;

-- All that decides a solver's runs.
CREATE TABLE entrants (
    id      INTEGER PRIMARY KEY,
    solver  INTEGER NOT NULL REFERENCES builds,
    options TEXT NOT NULL, -- like a case's parameters
    label   TEXT NOT NULL, -- in lower case, as it enters the solver's seed
    UNIQUE (solver, options, label)
) STRICT;

-- An instance that could be built.
CREATE TABLE instances (
    case_id           INTEGER NOT NULL REFERENCES cases,
    number            INTEGER NOT NULL,
    dimension         INTEGER NOT NULL,
    prox_parameter    REAL NOT NULL,
    convex            INTEGER NOT NULL,
    objective_start   REAL NOT NULL,
    start_distance    REAL, -- from the center to the solution
    optimal_value     REAL,
    optimum_precision REAL NOT NULL,
    signature         BLOB NOT NULL, -- four doubles that sum up the center and its subgradient, and four for any box
    PRIMARY KEY (case_id, number)
) STRICT;

-- Doubles and integers in blobs take eight bytes each, little-endian.
CREATE TABLE runs (
    case_id        INTEGER NOT NULL REFERENCES cases,
    number         INTEGER NOT NULL,
    entrant        INTEGER NOT NULL REFERENCES entrants,
    budget         INTEGER NOT NULL,
    status         TEXT NOT NULL,
    culprit        TEXT,
    message        TEXT NOT NULL,
    calls          INTEGER NOT NULL,
    best_call      INTEGER, -- these three are null if the solver never started
    objective_best REAL,
    best_distance  REAL,
    solver_seconds REAL,
    oracle_seconds REAL,
    family         INTEGER NOT NULL REFERENCES builds, -- after a merge, not always the case's build
    host_version   TEXT NOT NULL,
    output         TEXT NOT NULL, -- the end of what a run with a fault printed
    trace          BLOB NOT NULL, -- for each new best point: call, F, distance to the solution or NaN
    best_point     BLOB NOT NULL, -- in the family's own coordinates
    UNIQUE (case_id, number, entrant, budget)
) STRICT;

-- What a command asked for. Reports cover the last plan.
CREATE TABLE plans (
    id           INTEGER PRIMARY KEY,
    suite        TEXT NOT NULL, -- a name or a path
    suite_text   TEXT NOT NULL,
    command      TEXT NOT NULL, -- one line for each command that went into it
    budget       INTEGER NOT NULL,
    seed         TEXT NOT NULL,
    disguise     INTEGER NOT NULL,
    host_version TEXT NOT NULL,
    made         TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP
) STRICT;

CREATE TABLE plan_cases (
    plan      INTEGER NOT NULL REFERENCES plans,
    position  INTEGER NOT NULL,
    case_id   INTEGER NOT NULL REFERENCES cases,
    name      TEXT NOT NULL,
    instances INTEGER NOT NULL,
    score     TEXT, -- accuracy, decrease or solved; from format 2 also gap
    PRIMARY KEY (plan, position)
) STRICT;

CREATE TABLE plan_entrants (
    plan     INTEGER NOT NULL REFERENCES plans,
    position INTEGER NOT NULL,
    entrant  INTEGER NOT NULL REFERENCES entrants,
    label    TEXT NOT NULL, -- as shown
    PRIMARY KEY (plan, position)
) STRICT;
