format: 1
seed: 3
channel: { model: rural }
nodes:
  - name: gateway
    role: coordinator
    position: [0, 0]
    host: true
  - name: hilltop
    role: end-device
    position: [40, 10]
    sketch:
      file: sketch.ts
      board: v1.5
      options: { frostC: 1 }
      sensors: { TC: { mean: 6, spread: 0.5 } }
  - name: hollow
    role: end-device
    position: [-30, 25]
    sketch:
      file: sketch.ts
      board: v1.5
      options: { frostC: 1 }
      sensors: { TC: { mean: 0.5, spread: 1 } }
