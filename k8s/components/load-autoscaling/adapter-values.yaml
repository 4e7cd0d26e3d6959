# Helm values for prometheus-adapter: the mean number of solves that each pod has been running.
rules:
  custom:
    - seriesQuery: hgsa_running_solves{namespace!="",pod!=""}
      resources:
        overrides:
          namespace: {resource: namespace}
          pod: {resource: pod}
      name:
        as: hgsa_solver_load
      metricsQuery: sum by (<<.GroupBy>>) (avg_over_time(<<.Series>>{<<.LabelMatchers>>}[1m]))
