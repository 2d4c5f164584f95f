header: {stamp: {sec: 0, nanosec: 0}, frame_id: "floor"}
joint_names: ["x", "y"]
points:
  - positions: [-0.8, 0.0]
    velocities: [0.0, 0.0]
    accelerations: [0.0, 0.0]
    effort: []
    time_from_start: {sec: 0, nanosec: 0}
  - positions: [-0.685084624270316, -0.058386116844805665]
    velocities: [0.4596615029187361, -0.23354446737922266]
    accelerations: [0.9193230058374722, -0.4670889347584453]
    effort: []
    time_from_start: {sec: 0, nanosec: 500000000}
  - positions: [-0.4455933339435423, -0.18006666978686353]
    velocities: [0.47940666605645776, -0.2435765748736158]
    accelerations: [0.0, 0.0]
    effort: []
    time_from_start: {sec: 1, nanosec: 0}
  - positions: [-0.2058900009153133, -0.3018549572236715]
    velocities: [0.47940666605645776, -0.2435765748736158]
    accelerations: [0.0, 0.0]
    effort: []
    time_from_start: {sec: 1, nanosec: 500000000}
  - positions: [-0.05489827380286264, -0.37401046452878545]
    velocities: [0.16931876482684502, 0.010171531348395092]
    accelerations: [0.18764381026202448, 0.9193230058374722]
    effort: []
    time_from_start: {sec: 2, nanosec: 0}
  - positions: [0.03693305393962972, -0.36781253860441826]
    velocities: [0.0, 0.0]
    accelerations: [0.0, 0.0]
    effort: []
    time_from_start: {sec: 2, nanosec: 500000000}
  - positions: [0.129250667645168, -0.33668981238219164]
    velocities: [0.36927045482215304, 0.12449090488890646]
    accelerations: [-0.7385409096443062, -0.24898180977781298]
    effort: []
    time_from_start: {sec: 3, nanosec: 0}
  - positions: [0.22156828135070625, -0.30556708615996503]
    velocities: [0.0, 0.0]
    accelerations: [0.0, 0.0]
    effort: []
    time_from_start: {sec: 3, nanosec: 500000000}
  - positions: [0.30735567040873407, -0.2602483360662718]
    velocities: [0.34314955623211135, 0.18127500037477304]
    accelerations: [0.6862991124642227, 0.3625500007495461]
    effort: []
    time_from_start: {sec: 4, nanosec: 0}
  - positions: [0.5107841406753532, -0.15278354307998251]
    velocities: [0.41421585932464694, 0.21881706879877874]
    accelerations: [0.0, 0.0]
    effort: []
    time_from_start: {sec: 4, nanosec: 500000000}
  - positions: [0.7142126109419722, -0.04531875009369324]
    velocities: [0.34314955623211124, 0.18127500037477295]
    accelerations: [-0.6862991124642225, -0.3625500007495459]
    effort: []
    time_from_start: {sec: 5, nanosec: 0}
  - positions: [0.8, 0.0]
    velocities: [0.0, 0.0]
    accelerations: [0.0, 0.0]
    effort: []
    time_from_start: {sec: 5, nanosec: 500000000}
