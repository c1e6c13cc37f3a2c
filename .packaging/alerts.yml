# An example: Prometheus's alerting rules for zone-publish --prometheus.  The
# limits suit hourly runs and the default policy, which renews signatures five
# days before their end.
groups:
  - name: zonewright
    rules:
      - alert: ZonewrightSignaturesExpiring
        expr: zonewright_zone_earliest_expiration_timestamp_seconds - time() < 3 * 86400
        labels:
          severity: critical
        annotations:
          summary: 'Signatures of {{ $labels.zone }} expire within three days, or have expired.'

      - alert: ZonewrightZoneFailed
        expr: zonewright_zone_failed == 1
        for: 90m
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.zone }} keeps failing; the output of zone-publish says why.'

      # A source that names no zone has no metrics of its own.
      - alert: ZonewrightSourceFailed
        expr: >
          sum without (status) (zonewright_zones{status="failed"})
          > sum without (zone) (zonewright_zone_failed)
        for: 90m
        labels:
          severity: warning
        annotations:
          summary: 'A source names no zone; the output of zone-publish says which.'

      - alert: ZonewrightNotRunning
        expr: time() - zonewright_last_run_timestamp_seconds > 3 * 3600
        labels:
          severity: critical
        annotations:
          summary: 'No run of zone-publish has ended for three hours.'

      # Without its metrics, no rule above can fire.  One signer among several is
      # reported for a week; the lack of all, until one is back.
      - alert: ZonewrightMetricsGone
        expr: >
          max_over_time(zonewright_last_run_timestamp_seconds[7d])
          unless zonewright_last_run_timestamp_seconds
          or absent_over_time(zonewright_last_run_timestamp_seconds[7d])
        for: 1h
        labels:
          severity: critical
        annotations:
          summary: 'The metrics of zone-publish have gone.'

      - alert: ZonewrightZoneGone
        expr: >
          max_over_time(zonewright_zone_failed[1d]) unless zonewright_zone_failed
          and ignoring (zone) zonewright_last_run_timestamp_seconds
        for: 90m
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.zone }} is in no run any more, so nothing renews its signatures.'

      - alert: ZonewrightParentAwaited
        expr: zonewright_zone_awaiting_parent == 1
        for: 14d
        labels:
          severity: warning
        annotations:
          summary: 'The parent of {{ $labels.zone }} lacks the DS that zone-keys --ds prints.'
