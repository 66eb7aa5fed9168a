-- Format 2 has noise, targets and the score gap, and what a run's key can't hold. A store of format 1
-- may have these tables already.

-- What the runs of a case or an entrant drew on, besides the files in its build's hash.
CREATE TABLE IF NOT EXISTS inputs (
    role        TEXT NOT NULL,    -- family or solver
    owner       INTEGER NOT NULL, -- the id of the case or the entrant
    kind        TEXT NOT NULL,    -- file, folder, module or package
    name        TEXT NOT NULL,
    fingerprint TEXT NOT NULL,    -- a hash, a version, or absent
    path        TEXT NOT NULL,    -- if it was opened by an absolute one
    PRIMARY KEY (role, owner, kind, name, fingerprint)
) STRICT;

-- One for each run with a fault.
CREATE TABLE IF NOT EXISTS faults (
    case_id      INTEGER NOT NULL,
    number       INTEGER NOT NULL,
    entrant      INTEGER NOT NULL,
    budget       INTEGER NOT NULL,
    surroundings TEXT NOT NULL, -- a hash of the limits and the environment
    PRIMARY KEY (case_id, number, entrant, budget)
) STRICT;
