-- Each load is a vintage: its rows stay when a revision supersedes it. Rates are decimals.
CREATE TABLE core.index_levels (
    load_id INTEGER NOT NULL,
    index_name VARCHAR NOT NULL, -- its name in the settings
    series VARCHAR NOT NULL,
    precedence INTEGER NOT NULL, -- among the series of an index, the highest is the newest base
    starts DATE NOT NULL,
    period_months INTEGER NOT NULL,
    level DOUBLE NOT NULL,
    status VARCHAR -- the publisher's flag
);

CREATE TABLE core.curve_points (
    load_id INTEGER NOT NULL,
    curve VARCHAR NOT NULL, -- discount, nominal or real
    dated DATE,
    maturity_years DOUBLE NOT NULL,
    rate DOUBLE NOT NULL -- annually compounded
);

CREATE TABLE core.curve_parameters (
    load_id INTEGER NOT NULL,
    curve VARCHAR NOT NULL,
    dated DATE,
    b0 DOUBLE NOT NULL,
    b1 DOUBLE NOT NULL,
    b2 DOUBLE NOT NULL,
    b3 DOUBLE NOT NULL,
    tau1 DOUBLE NOT NULL,
    tau2 DOUBLE NOT NULL,
    continuous BOOLEAN NOT NULL
);

CREATE TABLE core.bond_quotes (
    load_id INTEGER NOT NULL,
    curve VARCHAR NOT NULL,
    dated DATE NOT NULL,
    bond VARCHAR NOT NULL,
    maturity DATE NOT NULL,
    coupon DOUBLE NOT NULL,
    clean_price DOUBLE NOT NULL,
    settles DATE NOT NULL,
    base_index DOUBLE,
    base_date DATE
);

CREATE TABLE core.projections (
    load_id INTEGER NOT NULL,
    dated DATE, -- the end of the month of the round
    year INTEGER NOT NULL,
    rate DOUBLE NOT NULL
);

CREATE TABLE core.short_rates (
    load_id INTEGER NOT NULL,
    dated DATE NOT NULL,
    rate DOUBLE NOT NULL
);
