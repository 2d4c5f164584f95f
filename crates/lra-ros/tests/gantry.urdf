<!-- A ball on three slides and a wrist, so that a test can tell where it is without a planner. -->
<robot name="gantry">
  <link name="base"/> <link name="bridge"/> <link name="trolley"/> <link name="mast"/>
  <link name="fork"/> <link name="wrist"/> <link name="finger"/>
  <link name="head"><collision><geometry><sphere radius="0.05"/></geometry></collision></link>
  <joint name="x" type="prismatic"><parent link="base"/> <child link="bridge"/>
    <axis xyz="1 0 0"/> <limit lower="-1" upper="1" velocity="0.5"/></joint>
  <joint name="y" type="prismatic"><parent link="bridge"/> <child link="trolley"/>
    <axis xyz="0 1 0"/> <limit lower="-1" upper="1" velocity="0.5"/></joint>
  <joint name="z" type="prismatic"><parent link="trolley"/> <child link="mast"/>
    <axis xyz="0 0 1"/> <limit lower="-1" upper="1" velocity="0.5"/></joint>
  <joint name="yaw" type="revolute"><parent link="mast"/> <child link="fork"/>
    <axis xyz="0 0 1"/> <limit lower="-3" upper="3" velocity="2"/></joint>
  <joint name="pitch" type="revolute"><parent link="fork"/> <child link="wrist"/>
    <axis xyz="0 1 0"/> <limit lower="-1.5" upper="1.5" velocity="2"/></joint>
  <joint name="roll" type="revolute"><parent link="wrist"/> <child link="head"/>
    <axis xyz="1 0 0"/> <limit lower="-3" upper="3" velocity="2"/></joint>
  <joint name="grip" type="prismatic"><parent link="head"/> <child link="finger"/>
    <axis xyz="0 1 0"/> <limit lower="0" upper="1" velocity="1"/></joint>
</robot>
