CREATE SCHEMA raw;
CREATE SCHEMA core;

CREATE TABLE raw.loads (
    load_id INTEGER PRIMARY KEY,
    loaded_at TIMESTAMP NOT NULL, -- UTC
    kind VARCHAR NOT NULL,
    source VARCHAR NOT NULL,
    sha256 VARCHAR NOT NULL,
    reading VARCHAR NOT NULL,
    row_count BIGINT NOT NULL,
    formats VARCHAR NOT NULL, -- JSON
    last_seen_as VARCHAR NOT NULL, -- the source's present name, which follows a renamed file
    superseded_at TIMESTAMP -- null while the load is in force; its rows are never deleted
);

-- Bad rows set aside under `claims.tolerance`. The archive holds their text.
CREATE TABLE raw.quarantine (
    load_id INTEGER NOT NULL,
    source VARCHAR NOT NULL,
    source_row BIGINT NOT NULL,
    line VARCHAR,
    claim_id VARCHAR,
    paid DECIMAL(18, 6), -- null if the amount itself could not be read
    reason VARCHAR NOT NULL
);
