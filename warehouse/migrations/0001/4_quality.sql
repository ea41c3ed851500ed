CREATE TABLE core.control_totals (
    load_id INTEGER NOT NULL,
    source_row BIGINT NOT NULL,
    line VARCHAR, -- null for all lines together
    measure VARCHAR NOT NULL, -- paid, recovered or case_reserve
    starts DATE NOT NULL,
    ends DATE NOT NULL,
    amount DECIMAL(24, 6) NOT NULL
);

CREATE TABLE core.alerts (
    alert_id INTEGER NOT NULL,
    raised_at TIMESTAMP NOT NULL, -- UTC
    subject VARCHAR NOT NULL, -- the kind of run that saw it
    level VARCHAR NOT NULL, -- warning, block or failure
    "check" VARCHAR NOT NULL,
    line VARCHAR,
    message VARCHAR NOT NULL,
    message_fr VARCHAR NOT NULL,
    resolved_at TIMESTAMP -- null while it stands
);
