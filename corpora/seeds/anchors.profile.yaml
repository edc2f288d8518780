%YAML 1.2
---
waivers:
  - &usual {rule: field.range, category: 10, reason: "Known\x21"}
  - <<: *usual
    path: !!str I010/042
    where: >-
      I010/000
      == 1
? rules
: - require: I011/140
...
