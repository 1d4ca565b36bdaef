// An absorber of free outline, in mm: two flat sheets, welded round the edge and round each spot, with two ports
// in the top one. List the corners anticlockwise, and keep the spots and ports clear of the edge and of one another.
x[] = {0, 200, 200, 120, 0}; y[] = {0, 0, 70, 120, 120}; corner = 20;  // the edge weld, and the radius of its corners
spot_x[] = {60, 100, 140, 75}; spot_y[] = {45, 75, 45, 88}; spot = 12 / 2;
port_x[] = {28, 174}; port_y[] = {92, 28}; port = 14 / 2;
apart = 1.5;  // from mid-surface to mid-surface: the sheets' 1 mm, and a clear gap of 0.5 mm
size = 12; round = 16;  // the largest element, and the elements round a spot

SetFactory("OpenCASCADE");
n = #x[];
For i In {0 : n - 1}  // each corner is an arc between two tangent points
  before = (i + n - 1) % n; after = (i + 1) % n;
  a = Atan2(y[i] - y[before], x[i] - x[before]); b = Atan2(y[after] - y[i], x[after] - x[i]);
  turn = Atan2(Sin(b - a), Cos(b - a)); back = corner * Tan(Fabs(turn) / 2); left = corner * turn / Fabs(turn);
  Point(3 * i + 1) = {x[i] - back * Cos(a), y[i] - back * Sin(a), 0};
  Point(3 * i + 2) = {x[i] - back * Cos(a) - left * Sin(a), y[i] - back * Sin(a) + left * Cos(a), 0};
  Point(3 * i + 3) = {x[i] + back * Cos(b), y[i] + back * Sin(b), 0};
  Circle(2 * i + 1) = {3 * i + 1, 3 * i + 2, 3 * i + 3};
EndFor
For i In {0 : n - 1}
  Line(2 * i + 2) = {3 * i + 3, 3 * ((i + 1) % n) + 1};
EndFor
Curve Loop(1) = {1 : 2 * n};
Plane Surface(1) = {1};
Translate {0, 0, apart} { Duplicata { Surface{1}; } }  // surface 2, the top

// Within a spot weld the sheets are dry and carry nothing to speak of, so they are left out.
For i In {0 : #spot_x[] - 1}
  For k In {0 : 1}
    Disk(3) = {spot_x[i], spot_y[i], k * apart, spot};
    BooleanDifference { Surface{1 + k}; Delete; } { Surface{3}; Delete; }
  EndFor
EndFor
// A port is a disc of the top. It stands for the capped pipe, on which the pressure pulls as hard.
For i In {0 : #port_x[] - 1}
  Disk(3 + i) = {port_x[i], port_y[i], apart, port};
EndFor
ports[] = {3 : 2 + #port_x[]};
BooleanDifference { Surface{2}; Delete; } { Surface{ports[]}; }
Coherence;

Physical Surface("base") = {1};
Physical Surface("top") = {2};
Physical Surface("ports") = {ports[]};
Physical Curve("base_weld") = Abs(Boundary { Surface{1}; });
Physical Curve("top_weld") = Abs(CombinedBoundary { Surface{2, ports[]}; });
Physical Curve("port_welds") = Abs(Boundary { Surface{ports[]}; });

// The elements grow with the distance from the nearest spot weld, where the stress peaks.
e = 1e-3; spots[] = {};
For i In {0 : #spot_x[] - 1}
  reach = spot + e;
  spots[] += Curve In BoundingBox {spot_x[i] - reach, spot_y[i] - reach, -e, spot_x[i] + reach, spot_y[i] + reach, e};
EndFor
Field[1] = Distance; Field[1].CurvesList = {spots[]};
Field[2] = Threshold; Field[2].InField = 1;
Field[2].SizeMin = 2 * Pi * spot / round; Field[2].SizeMax = size; Field[2].DistMin = apart; Field[2].DistMax = 2 * size;
Background Field = 2;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromCurvature = 8;
