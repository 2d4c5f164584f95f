# yaml-language-server: $schema=../schema/scene.schema.json
version: 1
name: From under the table to anywhere on two boards of a shelf
robot: {urdf: ../assets/herb.urdf, srdf: ../assets/herb.srdf}

query:
  start: {j1: -1.65, j2: 1.35, j3: 1.57, j4: 1.4, j5: -1.57, j6: 0.2, j7: 0}
  goals:
    - {position: [0.8, -0.4, 1.15], region: {box: [0.15, 0.7, 0.1]}}
    - {position: [0.8, -0.4, 1.6], region: {box: [0.1, 0.5, 0.06]}}

objects:
  - {name: table, box: [0.4, 0.76, 0.03], position: [0.44, -0.62, 0.725], color: "#d8b98a"}
  - name: shelf
    position: [0.88, -0.4, 0]
    color: "#8a5a36"
    shapes:
      - {box: [0.02, 1.2, 1.8], position: [0.19, 0, 0.9]}
      - {box: [0.38, 0.02, 1.8], position: [-0.01, 0.59, 0.9]}
      - {box: [0.38, 0.02, 1.8], position: [-0.01, -0.59, 0.9]}
      - {box: [0.38, 1.16, 0.02], position: [-0.01, 0, 0.96]}
      - {box: [0.38, 1.16, 0.02], position: [-0.01, 0, 1.43]}
