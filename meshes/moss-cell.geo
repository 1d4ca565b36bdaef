// A quarter of one cell of Moss's hydroformed absorber, in mm. The formed top lies on the flat base round a pillar's
// hole, is welded to it along a ring, and rises over a lip and a toroid. All radii are those of mid-surfaces.
pitch = 60; hole = 13 / 2; weld = 20 / 2; island = 22 / 2; lip = 2; toroid = 12; gap = 2;
top = 0.7; base = 0.9;  // the thicknesses, as in the case
sectors = 12;           // elements in a quarter circle: an even number
size = 0.6;             // of the elements along a radius, beside the weld

slope = Acos(1 - gap / (lip + toroid));  // where the lip meets the toroid
outer = island + (lip + toroid) * Sin(slope);
r[] = {hole, weld, island, island + lip * Sin(slope), outer};
rise[] = {0, 0, 0, lip * (1 - Cos(slope)), gap};
rows[] = {Ceil((weld - hole) / size / 1.5), Ceil((island - weld) / size), Ceil(lip * slope / size), Ceil(toroid * slope / size / 2)};

// Tags: the base's start at 100, the top's at 200. Three meridians, at 0°, 45° and 90°, add 0, 10 and 20.
For formed In {0 : 1}
  s = 100 * (1 + formed); level = formed * (top + base) / 2;
  For i In {0 : 4}
    Point(s + 90 + i) = {0, 0, level + formed * rise[i]};
  EndFor
  For k In {0 : 2}
    m = s + 10 * k; c = Cos(k * Pi / 4); d = Sin(k * Pi / 4);
    For i In {0 : 4}
      Point(m + i) = {r[i] * c, r[i] * d, level + formed * rise[i]};
    EndFor
    Point(m + 5) = {pitch / 2 * (k < 2), pitch / 2 * (k > 0), level + formed * gap};
    Line(m) = {m, m + 1}; Line(m + 1) = {m + 1, m + 2}; Line(m + 4) = {m + 4, m + 5};
    If (formed)
      Point(m + 6) = {island * c, island * d, level + lip};
      Point(m + 7) = {outer * c, outer * d, level + gap - toroid};
      Circle(m + 2) = {m + 2, m + 6, m + 3}; Circle(m + 3) = {m + 3, m + 7, m + 4};
    Else
      Line(m + 2) = {m + 2, m + 3}; Line(m + 3) = {m + 3, m + 4};
    EndIf
    For i In {0 : 3}
      Transfinite Curve{m + i} = rows[i] + 1;
    EndFor
    Transfinite Curve{m + 4} = sectors / 2 + 1 Using Progression 1.25;
  EndFor
  For k In {0 : 1}
    m = s + 10 * k;
    For i In {0 : 4}
      Circle(m + 50 + i) = {m + i, s + 90 + i, m + 10 + i};
    EndFor
    Line(m + 55) = {m + 5, m + 15};
    Transfinite Curve{m + 50 : m + 55} = sectors / 2 + 1;
    For i In {0 : 4}
      Curve Loop(m + i) = {m + i, m + 51 + i, -(m + 10 + i), -(m + 50 + i)};
      Surface(m + i) = {m + i};
      Transfinite Surface{m + i}; Recombine Surface{m + i};
    EndFor
  EndFor
EndFor

Physical Surface("base") = {100 : 104, 110 : 114};
Physical Surface("top") = {200 : 204, 210 : 214};
Physical Surface("wet") = {101 : 104, 111 : 114, 201 : 204, 211 : 214};
Physical Curve("base_weld") = {151, 161};
Physical Curve("top_weld") = {251, 261};
Physical Curve("hole") = {150, 160, 250, 260};
Physical Curve("east") = {155, 255};
Physical Curve("north") = {165, 265};
Physical Point("corner") = {115};
