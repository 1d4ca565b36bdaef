"""The words of Gmsh's language that are known to do nothing but compute, draw and mesh. No other reaches Gmsh."""

_CONTROL = "If ElseIf Else EndIf For In EndFor Macro Function Return Call Abort Error Warning"
_NUMBERS = """
Abs Acos ArcCos ArcSin ArcTan ArcTan2 Asin Atan Atan2 Ceil Cos Cosh Exp Fabs Floor Fmod Hypot Log Log10 Max Min Modulo
Pi Rand Round Sin Sinh Sqrt Step Tan Tanh List LinSpace LogSpace Catenary Find Unique Append Exists FileExists Cpu
Memory TotalMemory TestLevel MPI_Rank MPI_Size GMSH_MAJOR_VERSION GMSH_MINOR_VERSION GMSH_PATCH_VERSION
"""
_TEXT = """
Sprintf Str StrCat StrChoice StrCmp StrFind StrLen StrPrefix StrRelative StrReplace StrSub LowerCase LowerCaseIn
UpperCase Today N2S NameToString AbsolutePath CurrentDir CurrentDirectory CurrentFileName DirName FixRelativePath
CodeName OnelabAction
"""
_PARAMETERS = """
DefineConstant DefineNumber DefineString UndefineConstant GetNumber GetString SetNumber SetString GetForced GetForcedStr
GetValue GetStringValue Name Choices Range ReadOnly Struct NameStruct DimNameSpace Tag Enum
"""
_SHAPES = """
SetFactory Point Line Curve Circle Ellipse Ellipsis Spline CatmullRom BSpline Bezier Nurbs Knots Order Wire Loop Plane
Ruled Surface Volume Rectangle Disk Box Block Sphere PolarSphere Cylinder Cone Torus Wedge Ellipsoid Quadric Parametric
Euclidian Coordinates ThruSections ThickSolid Compound Physical Using Sewing GeoEntity Levelset
"""
_OPERATIONS = """
Translate Rotate Symmetry Dilate Affine Duplicata Extrude Layers ScaleLastLayer Hole Index Fillet Chamfer Split Slide
Closest Intersect Boundary CombinedBoundary OrientedBoundary OrientedCombinedBoundary PointsOf Parent BoundingBox
Mass
CenterOfMass MatrixOfInertia Normal BooleanUnion BooleanFuse BooleanIntersection BooleanCommon BooleanDifference
BooleanCut BooleanSection BooleanFragments BooleanCoherence Coherence HealShapes Delete Recursive Embedded All Model
Physicals Variables Options Meshes SetTag SetMaxTag SyncModel NewModel Geometry
"""
_MESHING = """
Mesh MeshSize Characteristic Length MeshAlgorithm MeshSizeFromBoundary Transfinite Left Right Alternate Alternated
AlternateLeft AlternateRight Recombine Smoother Periodic Degenerated Reverse ReverseMesh ReorientMesh RelocateMesh
RefineMesh RecombineMesh OptimizeMesh TransformMesh SetOrder PartitionMesh RenumberMeshNodes RenumberMeshElements
ClassifySurfaces CreateGeometry CreateTopology Homology Cohomology Betti QuadTriAddVerts QuadTriNoNewVerts
RecombLaterals DeleteElements ReverseElements CutMesh CutMeshTri SplitMesh TransfQuadTri Field Background BoundaryLayer
"""
_DISPLAY = "Color Hide Show Draw SetChanged View Views Empty TextAttributes T2 T3 TIME INTERPOLATION_SCHEME"
_VIEW_ELEMENTS = [f"{value}{shape}{order}" for value in "SVT" for shape in "PLTQSHIY" for order in ("", "2")]
_SIZE_FIELDS = """
Attractor AttractorAnisoCurve Ball BoundaryLayer Box Constant Curvature Cylinder Distance Extend Frustum Gradient
IntersectAniso Laplacian LonLat MathEval MathEvalAniso Max MaxEigenHessian Mean Min MinAniso Octree Param PostView
Restrict Structured Threshold
"""

SIZE_FIELDS = frozenset(_SIZE_FIELDS.split())
HARMLESS = SIZE_FIELDS.union(
    _VIEW_ELEMENTS, *map(str.split, (_CONTROL, _NUMBERS, _TEXT, _PARAMETERS, _SHAPES, _OPERATIONS, _MESHING, _DISPLAY))
)
LOADERS = frozenset({"Include", "Merge", "MergeWithBoundingBox", "ShapeFromFile", "ListFromFile"})
