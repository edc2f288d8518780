# A frozen sample: every later Northmark must read it as this one does.
format: 1
categories: [10, 21]
sources:
  10: [0/7, 0/107]
  21: 20/219
editions:
  10: "1.1"
  21@20/219: 2.4
rules:
  - where: I010/000 == 1
    require: [I010/042, I010/170/TOM]
    forbid: I010/SP
  - source: 0/7
    limits:
      I010/042/X: {min: -2000, max: 2000}
      I010/020/TYP: {values: [1, 3]}
      I010/280/DRHO: {max: 50}
severities:
  stream.gap: error
  stream.*: off
  field.spare: error
thresholds:
  gap: 5s
tolerances:
  - {rule: field.charset, path: I021/170, max_count: 100, max_rate: 0.5%}
waivers:
  - rule: field.range
    path: I010/210
    source: 0/7
    where: I010/161/TRK == 12
    reason: The test target accelerates at will.
