format: 1
seed: 1
radio: s2
channel: { model: rural }
nodes:
  - name: gateway
    role: coordinator
    settings: { BD: 7 }
    host: true
  - name: barn
    role: router
    position: [95, 10]
  - name: mast
    role: router
    position: [95, -45]
  - name: pump
    role: router
    position: [190, 0]
    sketch: { every: 10s }
links:
  # A hill stands between them.
  - { between: [gateway, pump], lossDb: 30 }
events:
  - { time: 0s, powerOff: mast, for: 20s }
  - { time: 30s, powerOff: barn, for: 60s }
  - { time: 60s, powerOff: mast }
