// A quarter of a glass cover on a square array of pillars, in mm. No pillar lies in a plane of symmetry.
pitch = 60; columns = 4; rows = 4;  // even numbers, of the whole cover
margin = 50;                        // from the last pillars to the edge
pillar = 8 / 2; glass = 4;          // the radius of a pillar, and the thickness as in the case
size = 12; round = 12;              // the largest element, and the elements round a foot

// Spread over Westergaard's radius, a narrow pillar's force gives a plate the true tension on its far face.
foot = pillar < 1.724 * glass ? Sqrt(1.6 * pillar^2 + glass^2) - 0.675 * glass : pillar;

SetFactory("OpenCASCADE");
a = (columns - 1) * pitch / 2 + margin; b = (rows - 1) * pitch / 2 + margin;
Rectangle(1) = {0, 0, 0, a, b};
feet[] = {};
For i In {0 : columns / 2 - 1}
  For j In {0 : rows / 2 - 1}
    feet[] += news;
    Disk(news) = {(i + 0.5) * pitch, (j + 0.5) * pitch, 0, foot};
  EndFor
EndFor
BooleanFragments { Surface{1}; Delete; } { Surface{feet[]}; Delete; }

e = 1e-3;
Physical Surface("glass") = Surface{:};
Physical Surface("feet") = {feet[]};
Physical Curve("edge") = Curve In BoundingBox {a - e, -e, -e, a + e, b + e, e};
Physical Curve("edge") += Curve In BoundingBox {-e, b - e, -e, a + e, b + e, e};

// The elements grow with the distance from the nearest foot.
Field[1] = Distance; Field[1].CurvesList = {Abs(Boundary { Surface{feet[]}; })};
Field[2] = Threshold; Field[2].InField = 1;
Field[2].SizeMin = 2 * Pi * foot / round; Field[2].SizeMax = size; Field[2].DistMin = 0; Field[2].DistMax = 2 * size;
Background Field = 2;
Mesh.MeshSizeExtendFromBoundary = 0;
