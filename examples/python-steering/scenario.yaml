format: 1
# With no noise, every reading is the model's own.
channel: { model: rural, shadowingDb: 0, fadingDb: 0 }
nodes:
  - name: gateway
    role: coordinator
    settings: { AP: 1, BD: 7 }
    host: true
  - name: mote-1
    role: end-device
    position: [50, 0]
    sketch: { every: 500ms }
