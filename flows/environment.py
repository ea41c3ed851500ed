"""Environment defaults that must be in place before Prefect and numpy are imported."""

import os

NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "GX_ANALYTICS_ENABLED": "false",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
    "PREFECT_SERVER_API_HOST": "127.0.0.1",
}


def turn_telemetry_off() -> None:
    """A variable that the user has set is left alone."""
    for name, value in NO_TELEMETRY.items():
        os.environ.setdefault(name, value)


def prepare_environment() -> None:
    turn_telemetry_off()
    # runoff runs its own threads, and a threaded BLAS can change the last bit of a sum.
    for name in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")
