%YAML 1.2
---
schema: https://railtoolkit.org/schema/rolling-stock.json
schema_version: "2022.05"
trains:
  - name: Zug für Pendler
    id: push-pull
    formation: [engine, coach, coach]
  - id: ore
    formation: [engine, engine, hopper, 007]
vehicles:
  - id: engine
    vehicle_type: traction unit
    length: 20
    mass: 80
    mass_traction: 60
    speed_limit: 140
    rotation_mass: 1.2
    base_resistance: 2.5  # ‰
    rolling_resistance: 1.5
    air_resistance: 5
    tractive_effort:
      - [0, 2e5]
      - [50, 200000]
      - [100, 100000]
  - id: coach
    vehicle_type: passenger
    length: 25
    mass: 40
    load_limit: 10
    speed_limit: 120
    rotation_mass: 1.04
    base_resistance: 2
    rolling_resistance: 0.5
    air_resistance: 3
  - &hopper
    id: hopper
    vehicle_type: freight
    length: 15
    mass: 20
    load_limit: 60
    rotation_mass: 1.0
    base_resistance: 1
    air_resistance: 4
  - <<: *hopper
    id: 007
    load_limit: 0
    base_resistance: 2
