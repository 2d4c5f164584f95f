<robot name="gantry">
  <link name="floor"/> <link name="bridge"/> <link name="tool"/>
  <link name="head"><collision><geometry><sphere radius="0.05"/></geometry></collision></link>
  <joint name="x" type="prismatic"><parent link="floor"/> <child link="bridge"/>
    <axis xyz="1 0 0"/> <limit lower="-1" upper="1" velocity="1"/></joint>
  <joint name="y" type="prismatic"><parent link="bridge"/> <child link="head"/>
    <axis xyz="0 1 0"/> <limit lower="-1" upper="1" velocity="1"/></joint>
  <joint name="spin" type="continuous"><parent link="head"/> <child link="tool"/>
    <axis xyz="0 0 1"/></joint>
</robot>
