# For a team with its own Prefect server and workers. On one machine, `runoff serve` is enough.
# Set RUNOFF_WORKSPACE to the workspace's absolute path as the worker sees it, and give the
# schedules the zone that `schedule.time_zone` has in its runoff.toml. See docs/operations.md.
name: runoff

definitions:
  pool: &pool
    name: runoff
    job_variables:
      env:
        DO_NOT_TRACK: "1"
        GX_ANALYTICS_ENABLED: "false"
        PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY: "false"
        PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS: "false"
        OPENBLAS_NUM_THREADS: "1"
  parameters: &parameters
    workspace: "{{ $RUNOFF_WORKSPACE }}"

pull:
  - prefect.deployments.steps.set_working_directory:
      directory: "{{ $RUNOFF_WORKSPACE }}"

deployments:
  - name: monthly
    description: Closes the month that had ended when the run was due.
    entrypoint: flows.close.close_flow
    parameters: *parameters
    work_pool: *pool
    concurrency_limit: {limit: 1, collision_strategy: ENQUEUE}
    schedules:
      - {cron: "0 6 5 * *", timezone: UTC}

  - name: daily
    description: Refreshes the indices, loads new files, checks them and sends new alerts.
    entrypoint: flows.quality.quality_flow
    parameters: *parameters
    work_pool: *pool
    concurrency_limit: {limit: 1, collision_strategy: CANCEL_NEW}
    schedules:
      - {cron: "0 5 * * *", timezone: UTC}

  - name: yearly
    description: Backtests the last five year-ends.
    entrypoint: flows.backtest.backtest_flow
    parameters: *parameters
    work_pool: *pool
    concurrency_limit: {limit: 1, collision_strategy: CANCEL_NEW}
    schedules:
      - {cron: "0 2 15 1 *", timezone: UTC}
