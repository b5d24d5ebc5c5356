%YAML 1.2
---
schema: https://railtoolkit.org/schema/running-path.json
schema_version: "2022.05"
paths:
  - name: Über den Berg
    id: hill
    points_of_interest:
      - [1100, signal, front]
      - [2000, clear, rear]
      - [2990, end, rear]
    characteristic_sections:
      - [1000, 72, 0]
      - [2000, 72, 10.0]
      - [2500, 72, 0]
      - [3000, 72, 0]
