-- Rows as delivered. Snapshots become movements when queried, because they span loads.
CREATE TABLE core.claim_rows (
    load_id INTEGER NOT NULL,
    source_row BIGINT NOT NULL,
    is_snapshot BOOLEAN NOT NULL,
    line VARCHAR NOT NULL,
    claim_id VARCHAR,
    movement_id VARCHAR,
    event_id VARCHAR,
    occurred DATE NOT NULL, -- a bare month or year is stored as its first day
    reported DATE,
    booked DATE NOT NULL, -- a bare month or year is stored as its last day
    paid DECIMAL(18, 6) NOT NULL,
    recovered DECIMAL(18, 6),
    case_reserve DECIMAL(18, 6), -- null keeps the claim's previous case reserve
    sum_insured DECIMAL(18, 6)
);

CREATE TABLE core.triangle_cells (
    load_id INTEGER NOT NULL,
    line VARCHAR NOT NULL,
    measure VARCHAR NOT NULL,
    origin_starts DATE NOT NULL,
    origin_months INTEGER NOT NULL,
    period_months INTEGER NOT NULL,
    valued DATE NOT NULL, -- a month-end
    is_cumulative BOOLEAN NOT NULL,
    amount DOUBLE NOT NULL
);

CREATE TABLE core.volumes (
    load_id INTEGER NOT NULL,
    line VARCHAR NOT NULL,
    measure VARCHAR NOT NULL, -- premium or exposure
    starts DATE NOT NULL,
    ends DATE NOT NULL,
    valued DATE, -- for a figure that is revised: the month-end from which this value holds
    amount DOUBLE NOT NULL
);
