groups:
  - name: birook
    rules:
      - alert: BirookCoordinatorDown
        expr: up{job="birook"} == 0
        for: 2m
        annotations:
          summary: The coordinator does not answer, or the viewer token was rotated.

      - alert: BirookNoWorkers
        expr: birook_workers == 0 and ignoring(state) birook_jobs{state="running"} > 0
        for: 10m
        annotations:
          summary: A job is waiting, and no worker is connected.

      - alert: BirookStalled
        expr: rate(birook_searched_nodes_total[5m]) == 0 and birook_busy_threads > 0
        for: 5m
        annotations:
          summary: Threads hold work, but report no node.

      - alert: BirookLosingWork
        expr: rate(birook_lost_seconds_total[30m]) > 0.1 * rate(birook_busy_seconds_total[30m])
        for: 10m
        annotations:
          summary: Over a tenth of the thread time goes to workers that die or fall silent.

      - alert: BirookJobFailed
        expr: birook_jobs{state="failed"} > 0
        annotations:
          summary: A job has failed. `birook status` says why; resume or delete it.

      - alert: BirookSuspectWorker
        expr: birook_suspect_workers > 0
        annotations:
          summary: A worker has sent an impossible report or a false solution. Run `birook audit`.
