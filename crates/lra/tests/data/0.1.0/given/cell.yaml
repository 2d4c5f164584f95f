version: 1
name: A post among one of each shape
angles: degrees
robot: {urdf: gantry.urdf, srdf: gantry.srdf, base: {position: [0, 0, 0.5]}}
padding: 0.01
objects:
  - {name: post, sphere: 0.3, position: [0, 0, 0.5], color: "#c83c32"}
  - {name: ground, plane: {normal: [0, 0, 1]}}
  - name: rack
    position: [0, 0, 2]
    rpy: [0, 0, 30]
    color: brown
    objects:
      - {name: crate, box: [0.1, 0.2, 0.3], quaternion: {z: 1}}
      - {name: can, cylinder: {radius: 0.03, length: 0.12}}
      - {name: pill, capsule: {radius: 0.03, length: 0.12}}
      - {name: funnel, cone: {radius: 0.03, length: 0.12}}
      - {name: sail, mesh: {vertices: [[0, 0, 0], [1, 0, 0], [0, 1, 0]], triangles: [[0, 1, 2]]}}
      - {name: dust, point_cloud: {points: [[0, 0, 0], [0, 0, 1]], radius: 0.01}}
      - {name: pair, shapes: [{sphere: 0.1}, {sphere: 0.1, position: [0.3, 0, 0]}]}
attached:
  - {name: probe, link: tool, touch_links: [head], sphere: 0.02, position: [0, 0, 0.06]}
allowed_contacts:
  - [head, rack]
query:
  group: slides
  start: [-0.8, 0]
  hold: {spin: 90}
  goals: [right]
  velocity_scaling: 0.5
