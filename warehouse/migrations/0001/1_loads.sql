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
    superseded_at TIMESTAMP -- null while the load is in force; its rows are never deleted
);
