// A quarter of a steel pipe in mineral wool. Mesh it with: gmsh -2 lagged-pipe.geo
radii[] = {0.04, 0.05, 0.1};
Point(1) = {0, 0, 0};
For k In {0:2}
  Point(10 + k) = {radii[k], 0, 0};
  Point(20 + k) = {0, radii[k], 0};
  Circle(1 + k) = {10 + k, 1, 20 + k};
EndFor
For k In {0:1}
  Line(10 + k) = {10 + k, 11 + k};
  Line(20 + k) = {20 + k, 21 + k};
  Curve Loop(1 + k) = {10 + k, 2 + k, -(20 + k), -(1 + k)};
  Plane Surface(1 + k) = {1 + k};
EndFor
Transfinite Curve{1, 2} = 7;
Transfinite Curve{10, 20} = 2;
Transfinite Surface{1};
Recombine Surface{1};

Physical Curve("inner wall") = {1};
Physical Curve("jacket") = {3};
Physical Surface("steel") = {1};
Physical Surface("wool") = {2};

Mesh.MeshSizeMax = 0.02;
Mesh.ElementOrder = 2;
