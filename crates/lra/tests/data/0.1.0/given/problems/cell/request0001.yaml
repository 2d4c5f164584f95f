group_name: slides
start_state: {joint_state: {name: [x, y], position: [-0.8, 0]}}
goal_constraints:
  - joint_constraints: [{joint_name: x, position: 0.8}, {joint_name: y, position: 0}]
