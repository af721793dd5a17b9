apiVersion: 1
groups:
- folder: moortwin
  interval: 60s
  name: moortwin
  orgId: 1
  rules:
  - annotations:
      summary: Share of the latest data lost is {{ printf "%.3g" $values.B.Value }} for floater {{ $labels.floater }}.
    condition: C
    data:
    - datasourceUid: moortwin
      model:
        query: SELECT ((1 - sum("used") / sum("records")) + sum("missed_s") / (sum("missed_s") + sum("covered_s")) + abs((1 - sum("used") / sum("records")) - sum("missed_s") / (sum("missed_s") + sum("covered_s"))))
          / 2 FROM "quality" WHERE $timeFilter GROUP BY time(1m), "floater" fill(none)
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 300
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: mean
        refId: B
        settings:
          mode: dropNN
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        conditions:
        - evaluator:
            params:
            - 0.05
            type: gt
          unloadEvaluator:
            params:
            - 0.045
            type: lt
        expression: B
        refId: C
        type: threshold
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: poor_data
      severity: warning
    noDataState: KeepLast
    title: Share of the latest data lost is over 0.05 (warning)
    uid: moortwin-poor_data-warning
  - annotations:
      summary: Share of the latest data lost is {{ printf "%.3g" $values.B.Value }} for floater {{ $labels.floater }}.
    condition: C
    data:
    - datasourceUid: moortwin
      model:
        query: SELECT ((1 - sum("used") / sum("records")) + sum("missed_s") / (sum("missed_s") + sum("covered_s")) + abs((1 - sum("used") / sum("records")) - sum("missed_s") / (sum("missed_s") + sum("covered_s"))))
          / 2 FROM "quality" WHERE $timeFilter GROUP BY time(1m), "floater" fill(none)
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 300
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: mean
        refId: B
        settings:
          mode: dropNN
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        conditions:
        - evaluator:
            params:
            - 0.5
            type: gt
          unloadEvaluator:
            params:
            - 0.45
            type: lt
        expression: B
        refId: C
        type: threshold
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: poor_data
      severity: critical
    noDataState: KeepLast
    title: Share of the latest data lost is over 0.5 (critical)
    uid: moortwin-poor_data-critical
  - annotations:
      summary: Offset in m is {{ printf "%.3g" $values.B.Value }} for floater {{ $labels.floater }}.
    condition: C
    data:
    - datasourceUid: moortwin
      model:
        query: SELECT max("offset_max_m") FROM "motion" WHERE $timeFilter GROUP BY time(1m), "floater" fill(none)
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 300
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: max
        refId: B
        settings:
          mode: dropNN
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        conditions:
        - evaluator:
            params:
            - 24.0
            type: gt
          unloadEvaluator:
            params:
            - 21.6
            type: lt
        expression: B
        refId: C
        type: threshold
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: offset
      severity: warning
    noDataState: KeepLast
    title: Offset in m is over 24 (warning)
    uid: moortwin-offset-warning
  - annotations:
      summary: Offset in m is {{ printf "%.3g" $values.B.Value }} for floater {{ $labels.floater }}.
    condition: C
    data:
    - datasourceUid: moortwin
      model:
        query: SELECT max("offset_max_m") FROM "motion" WHERE $timeFilter GROUP BY time(1m), "floater" fill(none)
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 300
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: max
        refId: B
        settings:
          mode: dropNN
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        conditions:
        - evaluator:
            params:
            - 30.0
            type: gt
          unloadEvaluator:
            params:
            - 27.0
            type: lt
        expression: B
        refId: C
        type: threshold
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: offset
      severity: critical
    noDataState: KeepLast
    title: Offset in m is over 30 (critical)
    uid: moortwin-offset-critical
  - annotations:
      summary: Tension over breaking load is {{ printf "%.3g" $values.B.Value }} for line {{ $labels.floater }}/{{ $labels.line }}.
    condition: C
    data:
    - datasourceUid: moortwin
      model:
        query: SELECT max("breaking_load_share") FROM "tension" WHERE $timeFilter GROUP BY time(1m), "floater", "line" fill(none)
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 300
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: max
        refId: B
        settings:
          mode: dropNN
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        conditions:
        - evaluator:
            params:
            - 0.5
            type: gt
          unloadEvaluator:
            params:
            - 0.45
            type: lt
        expression: B
        refId: C
        type: threshold
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: tension
      severity: warning
    noDataState: KeepLast
    title: Tension over breaking load is over 0.5 (warning)
    uid: moortwin-tension-warning
  - annotations:
      summary: Tension over breaking load is {{ printf "%.3g" $values.B.Value }} for line {{ $labels.floater }}/{{ $labels.line }}.
    condition: C
    data:
    - datasourceUid: moortwin
      model:
        query: SELECT max("breaking_load_share") FROM "tension" WHERE $timeFilter GROUP BY time(1m), "floater", "line" fill(none)
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 300
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: max
        refId: B
        settings:
          mode: dropNN
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        conditions:
        - evaluator:
            params:
            - 0.7
            type: gt
          unloadEvaluator:
            params:
            - 0.63
            type: lt
        expression: B
        refId: C
        type: threshold
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: tension
      severity: critical
    noDataState: KeepLast
    title: Tension over breaking load is over 0.7 (critical)
    uid: moortwin-tension-critical
  - annotations:
      summary: 'A line may have parted: {{ $labels.floater }}/{{ $labels.line }}.'
    condition: C
    data:
    - datasourceUid: moortwin
      model:
        query: SELECT last("level") FROM "alert" WHERE "kind" = 'line_failure' GROUP BY "floater", "line"
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 300
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: last
        refId: B
        settings:
          mode: dropNN
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        conditions:
        - evaluator:
            params:
            - 0.5
            type: gt
        expression: B
        refId: C
        type: threshold
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: line_failure
      severity: warning
    noDataState: OK
    title: A line may have parted (warning)
    uid: moortwin-line_failure-warning
  - annotations:
      summary: 'A line may have parted: {{ $labels.floater }}/{{ $labels.line }}.'
    condition: C
    data:
    - datasourceUid: moortwin
      model:
        query: SELECT last("level") FROM "alert" WHERE "kind" = 'line_failure' GROUP BY "floater", "line"
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 300
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: last
        refId: B
        settings:
          mode: dropNN
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        conditions:
        - evaluator:
            params:
            - 1.5
            type: gt
        expression: B
        refId: C
        type: threshold
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: line_failure
      severity: critical
    noDataState: OK
    title: A line may have parted (critical)
    uid: moortwin-line_failure-critical
  - annotations:
      summary: 'A load cell disagrees with the model: {{ $labels.floater }}/{{ $labels.line }}.'
    condition: C
    data:
    - datasourceUid: moortwin
      model:
        query: SELECT last("level") FROM "alert" WHERE "kind" = 'tension_mismatch' GROUP BY "floater", "line"
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 300
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: last
        refId: B
        settings:
          mode: dropNN
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        conditions:
        - evaluator:
            params:
            - 0.5
            type: gt
        expression: B
        refId: C
        type: threshold
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: tension_mismatch
      severity: warning
    noDataState: OK
    title: A load cell disagrees with the model (warning)
    uid: moortwin-tension_mismatch-warning
  - annotations:
      summary: Fatigue with line dynamics over the counted is {{ printf "%.3g" $values.B.Value }} for line {{ $labels.floater }}/{{ $labels.line }}.
    condition: C
    data:
    - datasourceUid: moortwin
      model:
        query: SELECT last("damage_ratio") FROM "line" WHERE $timeFilter GROUP BY time(1m), "floater", "line" fill(none)
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 300
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: last
        refId: B
        settings:
          mode: dropNN
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        conditions:
        - evaluator:
            params:
            - 2.0
            type: gt
          unloadEvaluator:
            params:
            - 1.8
            type: lt
        expression: B
        refId: C
        type: threshold
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: dynamics
      severity: warning
    noDataState: KeepLast
    title: Fatigue with line dynamics over the counted is over 2 (warning)
    uid: moortwin-dynamics-warning
  - annotations:
      summary: Wear allowance used is {{ printf "%.3g" $values.B.Value }} for line {{ $labels.floater }}/{{ $labels.line }}.
    condition: C
    data:
    - datasourceUid: moortwin
      model:
        query: SELECT last("wear_share") FROM "line" WHERE $timeFilter GROUP BY time(1m), "floater", "line" fill(none)
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 300
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: last
        refId: B
        settings:
          mode: dropNN
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        conditions:
        - evaluator:
            params:
            - 0.75
            type: gt
          unloadEvaluator:
            params:
            - 0.675
            type: lt
        expression: B
        refId: C
        type: threshold
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: wear
      severity: warning
    noDataState: KeepLast
    title: Wear allowance used is over 0.75 (warning)
    uid: moortwin-wear-warning
  - annotations:
      summary: Wear allowance used is {{ printf "%.3g" $values.B.Value }} for line {{ $labels.floater }}/{{ $labels.line }}.
    condition: C
    data:
    - datasourceUid: moortwin
      model:
        query: SELECT last("wear_share") FROM "line" WHERE $timeFilter GROUP BY time(1m), "floater", "line" fill(none)
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 300
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: last
        refId: B
        settings:
          mode: dropNN
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        conditions:
        - evaluator:
            params:
            - 1.0
            type: gt
          unloadEvaluator:
            params:
            - 0.9
            type: lt
        expression: B
        refId: C
        type: threshold
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: wear
      severity: critical
    noDataState: KeepLast
    title: Wear allowance used is over 1 (critical)
    uid: moortwin-wear-critical
  - annotations:
      summary: Wear allowance used below the fairlead is {{ printf "%.3g" $values.B.Value }} for line {{ $labels.floater }}/{{ $labels.line }}.
    condition: C
    data:
    - datasourceUid: moortwin
      model:
        query: SELECT last("below_fairlead_share") FROM "line" WHERE $timeFilter GROUP BY time(1m), "floater", "line" fill(none)
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 300
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: last
        refId: B
        settings:
          mode: dropNN
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        conditions:
        - evaluator:
            params:
            - 0.75
            type: gt
          unloadEvaluator:
            params:
            - 0.675
            type: lt
        expression: B
        refId: C
        type: threshold
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: wear_below_fairlead
      severity: warning
    noDataState: KeepLast
    title: Wear allowance used below the fairlead is over 0.75 (warning)
    uid: moortwin-wear_below_fairlead-warning
  - annotations:
      summary: Wear allowance used below the fairlead is {{ printf "%.3g" $values.B.Value }} for line {{ $labels.floater }}/{{ $labels.line }}.
    condition: C
    data:
    - datasourceUid: moortwin
      model:
        query: SELECT last("below_fairlead_share") FROM "line" WHERE $timeFilter GROUP BY time(1m), "floater", "line" fill(none)
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 300
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: last
        refId: B
        settings:
          mode: dropNN
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        conditions:
        - evaluator:
            params:
            - 1.0
            type: gt
          unloadEvaluator:
            params:
            - 0.9
            type: lt
        expression: B
        refId: C
        type: threshold
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: wear_below_fairlead
      severity: critical
    noDataState: KeepLast
    title: Wear allowance used below the fairlead is over 1 (critical)
    uid: moortwin-wear_below_fairlead-critical
  - annotations:
      summary: Fatigue allowance used is {{ printf "%.3g" $values.B.Value }} for line {{ $labels.floater }}/{{ $labels.line }}.
    condition: C
    data:
    - datasourceUid: moortwin
      model:
        query: SELECT last("fatigue_share") FROM "line" WHERE $timeFilter GROUP BY time(1m), "floater", "line" fill(none)
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 300
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: last
        refId: B
        settings:
          mode: dropNN
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        conditions:
        - evaluator:
            params:
            - 0.75
            type: gt
          unloadEvaluator:
            params:
            - 0.675
            type: lt
        expression: B
        refId: C
        type: threshold
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: damage
      severity: warning
    noDataState: KeepLast
    title: Fatigue allowance used is over 0.75 (warning)
    uid: moortwin-damage-warning
  - annotations:
      summary: Fatigue allowance used is {{ printf "%.3g" $values.B.Value }} for line {{ $labels.floater }}/{{ $labels.line }}.
    condition: C
    data:
    - datasourceUid: moortwin
      model:
        query: SELECT last("fatigue_share") FROM "line" WHERE $timeFilter GROUP BY time(1m), "floater", "line" fill(none)
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 300
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: last
        refId: B
        settings:
          mode: dropNN
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        conditions:
        - evaluator:
            params:
            - 1.0
            type: gt
          unloadEvaluator:
            params:
            - 0.9
            type: lt
        expression: B
        refId: C
        type: threshold
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: damage
      severity: critical
    noDataState: KeepLast
    title: Fatigue allowance used is over 1 (critical)
    uid: moortwin-damage-critical
  - annotations:
      summary: Fatigue allowance used by wire, rope or a connector is {{ printf "%.3g" $values.B.Value }} for line {{ $labels.floater }}/{{ $labels.line }}.
    condition: C
    data:
    - datasourceUid: moortwin
      model:
        query: SELECT last("part_share") FROM "line" WHERE $timeFilter GROUP BY time(1m), "floater", "line" fill(none)
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 300
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: last
        refId: B
        settings:
          mode: dropNN
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        conditions:
        - evaluator:
            params:
            - 0.75
            type: gt
          unloadEvaluator:
            params:
            - 0.675
            type: lt
        expression: B
        refId: C
        type: threshold
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: part_damage
      severity: warning
    noDataState: KeepLast
    title: Fatigue allowance used by wire, rope or a connector is over 0.75 (warning)
    uid: moortwin-part_damage-warning
  - annotations:
      summary: Fatigue allowance used by wire, rope or a connector is {{ printf "%.3g" $values.B.Value }} for line {{ $labels.floater }}/{{ $labels.line }}.
    condition: C
    data:
    - datasourceUid: moortwin
      model:
        query: SELECT last("part_share") FROM "line" WHERE $timeFilter GROUP BY time(1m), "floater", "line" fill(none)
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 300
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: last
        refId: B
        settings:
          mode: dropNN
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        conditions:
        - evaluator:
            params:
            - 1.0
            type: gt
          unloadEvaluator:
            params:
            - 0.9
            type: lt
        expression: B
        refId: C
        type: threshold
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: part_damage
      severity: critical
    noDataState: KeepLast
    title: Fatigue allowance used by wire, rope or a connector is over 1 (critical)
    uid: moortwin-part_damage-critical
  - annotations:
      summary: Life in years is {{ printf "%.3g" $values.B.Value }} for line {{ $labels.floater }}/{{ $labels.line }}.
    condition: C
    data:
    - datasourceUid: moortwin
      model:
        query: SELECT last("life_years") FROM "line" WHERE $timeFilter GROUP BY time(1m), "floater", "line" fill(none)
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 300
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: last
        refId: B
        settings:
          mode: dropNN
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        conditions:
        - evaluator:
            params:
            - 20.0
            type: lt
          unloadEvaluator:
            params:
            - 22.222222222
            type: gt
        expression: B
        refId: C
        type: threshold
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: life
      severity: warning
    noDataState: KeepLast
    title: Life in years is under 20 (warning)
    uid: moortwin-life-warning
  - annotations:
      summary: Remaining life in years is {{ printf "%.3g" $values.B.Value }} for line {{ $labels.floater }}/{{ $labels.line }}.
    condition: C
    data:
    - datasourceUid: moortwin
      model:
        query: SELECT last("remaining_years") FROM "line" WHERE $timeFilter GROUP BY time(1m), "floater", "line" fill(none)
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 300
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: last
        refId: B
        settings:
          mode: dropNN
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        conditions:
        - evaluator:
            params:
            - 1.0
            type: lt
          unloadEvaluator:
            params:
            - 1.111111111
            type: gt
        expression: B
        refId: C
        type: threshold
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: life
      severity: critical
    noDataState: KeepLast
    title: Remaining life in years is under 1 (critical)
    uid: moortwin-life-critical
  - annotations:
      summary: '{{ if eq $labels.kind "not_assessed" }}No motion is being assessed{{ end }}{{ if eq $labels.kind "unreachable_records" }}Records are out of the lines'' reach{{ end }}{{ if eq $labels.kind
        "dynamics" }}Fatigue with line dynamics over the counted{{ end }}{{ if eq $labels.kind "unreachable" }}A line is unreachable{{ end }}{{ if eq $labels.kind "surfaced" }}A line is surfaced{{ end }}{{
        if eq $labels.kind "unsolved" }}A line is unsolved{{ end }}: {{ $labels.floater }}{{ with $labels.line }}/{{ . }}{{ end }}.'
    condition: C
    data:
    - datasourceUid: moortwin
      model:
        query: SELECT last("level") FROM "alert" WHERE "kind" =~ /^(not_assessed|unreachable_records|dynamics|unreachable|surfaced|unsolved)$/ GROUP BY "floater", "line", "kind"
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 300
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: last
        refId: B
        settings:
          mode: dropNN
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        conditions:
        - evaluator:
            params:
            - 1.5
            type: gt
        expression: B
        refId: C
        type: threshold
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: '{{ $$labels.kind }}'
      severity: critical
    noDataState: OK
    title: Another alert is critical
    uid: moortwin-other-critical
  - annotations:
      summary: No usable record has reached InfluxDB for 90 s.
    condition: C
    data:
    - datasourceUid: moortwin
      model:
        query: SELECT sum("used") FROM "quality" WHERE "floater" = 'a' AND $timeFilter
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 90
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: sum
        refId: B
        settings:
          mode: dropNN
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        conditions:
        - evaluator:
            params:
            - 1
            type: lt
        expression: B
        refId: C
        type: threshold
      refId: C
    execErrState: Error
    for: 0s
    labels:
      floater: a
      kind: silent
      severity: warning
    noDataState: Alerting
    title: Floater a is silent
    uid: moortwin-silent-ca978112ca1bbdca
  - annotations:
      summary: No mooring is being watched. Check the workers, Kafka and InfluxDB.
    condition: C
    data:
    - datasourceUid: moortwin
      model:
        query: SELECT count("lag") FROM "service" WHERE $timeFilter
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 120
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: sum
        refId: B
        settings:
          mode: dropNN
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        conditions:
        - evaluator:
            params:
            - 1
            type: lt
        expression: B
        refId: C
        type: threshold
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: no_worker
      severity: critical
    noDataState: Alerting
    title: No worker is reporting
    uid: moortwin-no-worker
