world:
  collision_objects:
    - id: post
      primitives: [{type: 2, dimensions: [0.3]}]
      primitive_poses: [{position: [0, 0, 0], orientation: [0, 0, 0, 1]}]
