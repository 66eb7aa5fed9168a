-- Format 3 has what an organiser sets, who took part and on what machine, the score anytime, and
-- constraints.

ALTER TABLE plan_cases ADD COLUMN budget INTEGER; -- null is the plan's

-- Whether the plugin has the name of a stock one, and is another build. Null is unknown.
ALTER TABLE plan_cases ADD COLUMN takes_stock_name INTEGER;
ALTER TABLE plan_entrants ADD COLUMN takes_stock_name INTEGER;

-- Whether its options differ from the solver's defaults. Null is unknown.
ALTER TABLE plan_entrants ADD COLUMN has_changed_options INTEGER;

-- On this case, the runs of the plan's entrant are those of another, which has other options.
CREATE TABLE plan_tunings (
    plan             INTEGER NOT NULL REFERENCES plans,
    entrant_position INTEGER NOT NULL,
    case_position    INTEGER NOT NULL,
    tuned_entrant    INTEGER NOT NULL REFERENCES entrants,
    scope            TEXT NOT NULL, -- the key in options_for
    PRIMARY KEY (plan, entrant_position, case_position)
) STRICT;

-- A file among the plugins that took no part.
CREATE TABLE plan_left_out (
    plan     INTEGER NOT NULL REFERENCES plans,
    position INTEGER NOT NULL,
    path     TEXT NOT NULL,
    cause    TEXT NOT NULL,
    PRIMARY KEY (plan, position)
) STRICT;

-- Where a file that a setting names has been seen.
CREATE TABLE data_files (
    sha256 TEXT NOT NULL,
    path   TEXT NOT NULL,
    PRIMARY KEY (sha256, path)
) STRICT;

-- On this case, the entrant's runs had a greater budget than the plan's, and count as of the plan's.
CREATE TABLE plan_budgets (
    plan             INTEGER NOT NULL REFERENCES plans,
    entrant_position INTEGER NOT NULL,
    case_position    INTEGER NOT NULL,
    budget           INTEGER NOT NULL,
    PRIMARY KEY (plan, entrant_position, case_position)
) STRICT;

-- The processor and any interpreters, a line for each. Empty is unknown.
ALTER TABLE runs ADD COLUMN platform TEXT NOT NULL DEFAULT '';

-- A case's parameters may also hold "@feasibility". An entrant's options may hold "@penalty", the
-- weight, and "@penalty_scope", the instances that it is used on: constrained, linear or nonlinear.

-- All null without constraints. With them the signature has four more doubles for any linear rows,
-- and two for any inequalities and equalities.
ALTER TABLE instances ADD COLUMN linear_rows INTEGER;
ALTER TABLE instances ADD COLUMN inequalities INTEGER;
ALTER TABLE instances ADD COLUMN equalities INTEGER;
ALTER TABLE instances ADD COLUMN feasibility REAL;
ALTER TABLE instances ADD COLUMN start_violation REAL;

-- At the best point, and a double for each point of the trace. The blob is empty if all are zero.
ALTER TABLE runs ADD COLUMN violation REAL NOT NULL DEFAULT 0;
ALTER TABLE runs ADD COLUMN violations BLOB NOT NULL DEFAULT x'';

-- Whether nobody named it, and its solver needs a structure such as constraints.
ALTER TABLE plan_entrants ADD COLUMN is_optional INTEGER;
