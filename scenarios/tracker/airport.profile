# An example of requirements on an airport surface tracker. It is a YAML profile.
# The figures are second-hand, and some are our own. Meeting them shows compliance with no standard.
format: 1

# Where the tracker's X and Y count from. This is the generator's airport.
origins: {0/2: [55, 3]}

# Polygons with a "name", drawn in any map tool.
zones: airport.geojson

performance:
  - zone: runway
    update_probability: {min: 95%, interval: 1s}
    position_error: {p95: 12m}

  - zone: apron
    update_probability: {min: 90%, interval: 1s}
    position_error: {p95: 20m}

  # Without a zone, these hold everywhere.
  - update_probability: {min: 95%}
    long_gaps: {max: 0.1%, long_gap: 3s}
    position_error: {p95: 12m}
    bias: {max: 2m}           # A wrong origin shows here,
    time_error: {max: 100ms}  # and a filter that lags, here.
    speed_error: {p90: 5m/s}
    heading_error: {p90: 15deg}
    # To prove 0.1% takes 3,000 reports. The usual 0.01% takes a run with 30,000.
    false_reports: {max: 0.1%, beyond: 60m}
    false_tracks: {max: 0}
    identification: {min: 99.9%}
    wrong_identification: {max: 0.1%}
    track_changes: {max: 0}
    track_swaps: {max: 0}
    track_start: {max: 5s}
