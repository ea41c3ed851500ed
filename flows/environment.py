"""Defaults of the process that must be in place before Prefect and numpy are imported."""

import os

from tasks.common.process_tuning import tune_process

_NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "GX_ANALYTICS_ENABLED": "false",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
    "PREFECT_SERVER_API_HOST": "127.0.0.1",
}
# runoff runs its own threads, and a threaded BLAS can change the last bit of a sum.
_ONE_BLAS_THREAD = {"OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}


def prepare_environment() -> None:
    """A variable that the user has set is left alone."""
    for name, value in (_NO_TELEMETRY | _ONE_BLAS_THREAD).items():
        os.environ.setdefault(name, value)
    tune_process()
