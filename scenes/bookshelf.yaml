# yaml-language-server: $schema=../schema/scene.schema.json
version: 1
name: Reach from under the table to the orange book
robot: {urdf: ../assets/herb.urdf, srdf: ../assets/herb.srdf}

query:
  start: {j1: -1.65, j2: 1.35, j3: 1.57, j4: 1.4, j5: -1.57, j6: 0.2, j7: 0}
  goal: {j1: -0.47, j2: 1.45, j3: 1.43, j4: 1.4, j5: 0.05, j6: -0.92, j7: 0.15}
  hold: {finger_1: 0, finger_2: 0, finger_3: 0}

# For `lra plan --task`. It begins where the query does.
task:
  - name: reach the book
    move:  # With the hand either way up.
      - {frame: book, position: [-0.05, 0, 0], rpy: [0, 90 deg, 0], approach: &in {direction: [1, 0, 0], distance: 0.15}}
      - {frame: book, position: [-0.05, 0, 0], rpy: [180 deg, -90 deg, 0], approach: *in}
  - {name: close the hand, gripper: {finger_1: 0.15, finger_2: 0.15, finger_3: 0.15}}
  - attach: book
  - {name: lift it, line: {direction: [0, 0, 1], distance: 0.03}}
  - name: carry it to the table
    retreat: {direction: [-1, 0, 0], distance: 0.2}
    keep_upright: book
    move:  # Facing any way.
      link: book
      position: [0.5, -0.68, 0.85]
      rpy: [0, 0, 0]
      orientation_tolerance: [0.001, 0.001, free]
      approach: {direction: [0, 0, -1], distance: 0.06}
  - detach: book
  - {name: open the hand, gripper: {finger_1: 0, finger_2: 0, finger_3: 0}}
  - {name: go to rest, retreat: {direction: [0, 0, -1], distance: 0.1, frame: grasp}, move: rest}

objects:
  - name: table
    position: [0.44, -0.62, 0]
    color: "#d8b98a"
    shapes:
      - {box: [0.4, 0.76, 0.03], position: [0, 0, 0.725]}
      - {cylinder: {radius: 0.018, length: 0.71}, position: [0.17, 0.35, 0.355]}
      - {cylinder: {radius: 0.018, length: 0.71}, position: [0.17, -0.35, 0.355]}
      - {cylinder: {radius: 0.018, length: 0.71}, position: [-0.17, 0.35, 0.355]}
      - {cylinder: {radius: 0.018, length: 0.71}, position: [-0.17, -0.35, 0.355]}
  - {name: mug, cylinder: {radius: 0.04, length: 0.1}, position: [0.54, -0.9, 0.79], color: "#3f8f8a"}

  - {name: book, box: [0.16, 0.04, 0.22], position: [0.97, -0.4, 1.08], color: "#f07818"}
  - name: shelf
    position: [0.88, -0.4, 0]
    color: "#8a5a36"
    objects:
      - {name: back, box: [0.02, 1.2, 1.8], position: [0.19, 0, 0.9], color: "#6e4629"}
      - {name: left, box: [0.38, 0.02, 1.8], position: [-0.01, 0.59, 0.9]}
      - {name: right, box: [0.38, 0.02, 1.8], position: [-0.01, -0.59, 0.9]}
      - {name: board 1, box: [0.38, 1.16, 0.02], position: [-0.01, 0, 0.1]}
      - {name: board 2, box: [0.38, 1.16, 0.02], position: [-0.01, 0, 0.53]}
      - {name: board 3, box: [0.38, 1.16, 0.02], position: [-0.01, 0, 0.96]}
      - {name: board 4, box: [0.38, 1.16, 0.02], position: [-0.01, 0, 1.43]}
      - {name: top, box: [0.38, 1.16, 0.02], position: [-0.01, 0, 1.79]}
      - name: books 1
        position: [0.04, 0, 0.11]
        shapes:
          - {box: [0.22, 0.05, 0.27], position: [0, -0.545, 0.135], color: "#2b2f3a"}
          - {box: [0.18, 0.07, 0.25], position: [0, -0.481, 0.125], color: "#a83232"}
          - {box: [0.2, 0.07, 0.29], position: [0, -0.407, 0.145], color: "#a83232"}
          - {box: [0.2, 0.05, 0.29], position: [0, -0.343, 0.145], color: "#6b4a8a"}
          - {box: [0.2, 0.05, 0.31], position: [0, -0.289, 0.155], color: "#d9a441"}
          - {box: [0.2, 0.06, 0.26], position: [0, 0.33, 0.13], color: "#6b4a8a"}
          - {box: [0.22, 0.06, 0.25], position: [0, 0.394, 0.125], color: "#d8d2c4"}
          - {box: [0.18, 0.07, 0.28], position: [0, 0.463, 0.14], color: "#d9a441"}
          - {box: [0.22, 0.07, 0.26], position: [0, 0.537, 0.13], color: "#6b4a8a"}
      - name: books 2
        position: [0.04, 0, 0.54]
        shapes:
          - {box: [0.22, 0.06, 0.29], position: [0, -0.27, 0.145], color: "#d9a441"}
          - {box: [0.2, 0.07, 0.25], position: [0, -0.201, 0.125], color: "#2b2f3a"}
          - {box: [0.2, 0.07, 0.23], position: [0, -0.127, 0.115], color: "#6b4a8a"}
          - {box: [0.2, 0.04, 0.22], position: [0, -0.068, 0.11], color: "#6b4a8a"}
          - {box: [0.18, 0.07, 0.27], position: [0, -0.009, 0.135], color: "#d9a441"}
          - {box: [0.18, 0.04, 0.25], position: [0, 0.05, 0.125], color: "#c96a3a"}
          - {box: [0.2, 0.06, 0.23], position: [0, 0.104, 0.115], color: "#d8d2c4"}
          - {box: [0.18, 0.05, 0.29], position: [0, 0.163, 0.145], color: "#a83232"}
      - name: books 3
        position: [0.04, 0, 0.97]
        shapes:
          - {box: [0.18, 0.05, 0.23], position: [0, -0.55, 0.115], color: "#6b4a8a"}
          - {box: [0.2, 0.07, 0.22], position: [0, -0.486, 0.11], color: "#2f5d8a"}
          - {box: [0.2, 0.06, 0.28], position: [0, -0.417, 0.14], color: "#a83232"}
          - {box: [0.18, 0.06, 0.24], position: [0, -0.353, 0.12], color: "#2b2f3a"}
          - {box: [0.2, 0.07, 0.24], position: [0, 0.335, 0.12], color: "#2b2f3a"}
          - {box: [0.18, 0.05, 0.24], position: [0, 0.399, 0.12], color: "#d8d2c4"}
          - {box: [0.2, 0.04, 0.25], position: [0, 0.448, 0.125], color: "#d8d2c4"}
          - {box: [0.2, 0.06, 0.26], position: [0, 0.502, 0.13], color: "#d9a441"}
      - name: books 4
        position: [0.04, 0, 1.44]
        shapes:
          - {box: [0.22, 0.04, 0.2], position: [0, -0.55, 0.1], color: "#3f7d4e"}
          - {box: [0.22, 0.05, 0.24], position: [0, -0.501, 0.12], color: "#c96a3a"}
          - {box: [0.18, 0.05, 0.22], position: [0, -0.447, 0.11], color: "#2f5d8a"}
          - {box: [0.2, 0.06, 0.25], position: [0, -0.388, 0.125], color: "#d9a441"}
          - {box: [0.2, 0.07, 0.21], position: [0, -0.319, 0.105], color: "#2b2f3a"}
          - {box: [0.2, 0.07, 0.2], position: [0, -0.245, 0.1], color: "#c96a3a"}
          - {box: [0.2, 0.05, 0.24], position: [0, -0.181, 0.12], color: "#d9a441"}
          - {box: [0.18, 0.07, 0.21], position: [0, -0.117, 0.105], color: "#6b4a8a"}
      - {name: globe, sphere: 0.1, position: [0.02, 0.3, 1.54], color: "#4a86b8"}
