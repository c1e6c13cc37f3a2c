# For "promtool test rules".  Time starts at 0, and a sample comes every 5 minutes.
rule_files: [../../.packaging/alerts.yml]
evaluation_interval: 5m
tests:
  - name: a healthy signer draws nothing, and one failed run is forgiven
    interval: 5m
    input_series:
      - {series: 'zonewright_last_run_timestamp_seconds{instance="a"}', values: 0+300x60}
      - {series: 'zonewright_zones{instance="a",status="failed"}', values: 1x12 0x47}
      - {series: 'zonewright_zone_failed{instance="a",zone="z."}', values: 1x12 0x47}
      - {series: 'zonewright_zone_awaiting_parent{instance="a",zone="z."}', values: 1x60}
      - series: 'zonewright_zone_earliest_expiration_timestamp_seconds{instance="a",zone="z."}'
        values: 432000x60
    promql_expr_test:
      - {expr: 'count_over_time(ALERTS{alertstate="firing"}[5h])', eval_time: 5h, exp_samples: []}

  - name: each trouble draws its alert, and no other
    interval: 5m
    input_series:
      - {series: 'zonewright_last_run_timestamp_seconds{instance="stopped"}', values: 0x60}
      - {series: 'zonewright_last_run_timestamp_seconds{instance="gone"}', values: 0x5 stale}
      - {series: 'zonewright_zone_failed{instance="gone",zone="z."}', values: 0x5 stale}
      - {series: 'zonewright_last_run_timestamp_seconds{instance="a"}', values: 0+300x60}
      - {series: 'zonewright_zones{instance="a",status="failed"}', values: 2x60}
      - {series: 'zonewright_zone_failed{instance="a",zone="bad."}', values: 1x60}
      - {series: 'zonewright_zone_failed{instance="a",zone="gone."}', values: 0x5 stale}
      - series: 'zonewright_zone_earliest_expiration_timestamp_seconds{instance="a",zone="old."}'
        values: 260000x60
    promql_expr_test:
      - expr: 'sum by (alertname, instance, zone) (ALERTS{alertstate="firing"})'
        eval_time: 4h
        exp_samples:
          - {value: 1, labels: '{alertname="ZonewrightNotRunning",instance="stopped"}'}
          - {value: 1, labels: '{alertname="ZonewrightMetricsGone",instance="gone"}'}
          - {value: 1, labels: '{alertname="ZonewrightSourceFailed",instance="a"}'}
          - {value: 1, labels: '{alertname="ZonewrightZoneFailed",instance="a",zone="bad."}'}
          - {value: 1, labels: '{alertname="ZonewrightZoneGone",instance="a",zone="gone."}'}
          - {value: 1, labels: '{alertname="ZonewrightSignaturesExpiring",instance="a",zone="old."}'}

  - name: metrics that never came
    promql_expr_test:
      - expr: 'sum by (alertname) (ALERTS{alertstate="firing"})'
        eval_time: 2h
        exp_samples: [{value: 1, labels: '{alertname="ZonewrightMetricsGone"}'}]
