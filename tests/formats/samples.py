"""One small file of each format, which uses most of what the format offers."""

MPS = """\
NAME          SAMPLE
OBJSENSE
    MAX
ROWS
 N  gain
 L  cap
 G  need
 E  link
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x         gain               3.0   cap                2.5
    x         link                -1
    MARKER    'MARKER'                 'INTEND'
    y         gain                 1   cap                  1
    y         need               0.1
    z         need                 1   link                 2
RHS
    RHS       cap                 10   need              -1.5
    RHS       gain                -7
RANGES
    RNG       cap                  4
BOUNDS
 UP BND       x                    4
 FR BND       y
 LO BND       z                   -2
ENDATA
"""
LP = """\
\\ A comment
Maximize
 gain: 3 x + y + 7
Subject To
 cap: 6 <= 2.5 x + y <= 10
 need: 0.1 y + z >= -1.5
 link: - x + 2 z = 0
Bounds
 x <= 4
 y free
 z >= -2
Generals
 x
End
"""
INE = """\
* A comment
H-representation
linearity 1 3
begin
3 4 rational
1 -1/2 0 0
0 1 1 0
-2 0 1 1
end
maximize 1 0 1 -1
"""
EXT = """\
V-representation
linearity 1 4
begin
4 4 rational
1 0 0 0
1 1/2 -1 0
0 0 1 0
0 0 0 1
end
"""
IEQ = """\
DIM = 3

INEQUALITIES_SECTION
(  1) +x1 - x2 == 1
(  2) -4/15x2+ x3 <= -3
(  3) x1 >= 0
END
"""
POI = """\
DIM = 3

CONV_SECTION
(  1) 0 0 0
(  2) 5/3 -1 0
CONE_SECTION
0 0 2/3
END
"""
MODELS = {"mps": MPS, "lp": LP, "ine": INE, "ext": EXT, "ieq": IEQ, "poi": POI}

# The formats that are only read. Each holds the triangle with the corners (0, 0), (2, 0) and (0, 1).
TRIANGLES = {
    "panda": "Names\nx1 x2\nInequalities\nx1 +2x2 <= 2\n-1 0 0\n0 1 >= 0\n",
    "normaliz": "/* A comment */\namb_space 2\nconstraints 1 symbolic\nx[1] + 2x[2] <= 2;\n"
    "signs 1 1\nEquations\n",
    "polymake": "_application polytope\n_version 2.3\n_type RationalPolytope\n\n"
    "INEQUALITIES\n1 -1/2 -1\n0 1 0\n(3) (2 1)\n\nBOUNDED\n1\n",
    "sage": "(An inequality (-1/2, -1) x + 1 >= 0,\n An inequality (1, 0) x + 0 >= 0,\n"
    " An inequality (0, 1) x + 0 >= 0)\n",
    "relations": "# A comment\ncap: x1/2 + x2 <= 1\nx1, x2 >= 0\n",
}
OPB = "* #variable= 3 #constraint= 2\nmin: +2 x1 -1 ~x3 ;\n+1 x1 +2 x2 >= 1 ;\n+1 ~x2 +1 x3 = 1 ;\n"

# Each holds the cuts 3 x - 1/2 y >= 1/4 and x + z <= 2.
CUTS = {
    "cuts.txt": "# Two cuts\nfirst: 3 x - 1/2 y >= 0.25\nsecond: x + z <= 2\n",
    "cuts.lp": "Subject To\n first: 3 x - 0.5 y\n   >= 0.25\n second: x + z <= 2\n",
    "cuts.jsonl": '{"name": "first", "coefficients": {"x": 3, "y": "-1/2"}, "sense": ">=", "rhs": 0.25}\n'
    '{"name": "second", "coefficients": {"x": 1, "z": 1}, "rhs": "2"}\n',
    "cuts.json": '[\n "first: 3x - y/2 >= 1/4",\n'
    ' {"name": "second", "coefficients": [1, 0, 1], "rhs": 2}\n]\n',
    "cuts.csv": "name,x,y,z,sense,rhs\nfirst,3,-0.5,0,>=,0.25\nsecond,1,,1,<=,2\n",
    "texts.csv": "name,cut\nfirst,3 x - 0.5 y >= 0.25\nsecond,x + z <= 2\n",
}

# Each holds the point (2, -3/2, 0).
POINTS = {
    "inline.txt": "2,-3/2,0\n",
    "named.txt": "y = -1.5\nx = 2\n",
    "pairs.csv": "variable,value\nx,2\ny,-1.5\nz,0\n",
    "wide.csv": "y,x,z\n-1.5,2,0\n",
    "point.json": '{"x": 2, "y": -1.5}\n',
    "gurobi.sol": "# Solution for model sample\n# Objective value = 1.15e+01\nx 2\ny -1.5e+00\nz 0\n",
    "scip.sol": "solution status: optimal solution found\nobjective value: 11.5\n"
    "x      2 \t(obj:3)\ny   -1.5 \t(obj:1)\n",
    "highs.sol": "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 11.5\n"
    "# Columns 3\nx 2\ny -1.5\nz 0\n# Rows 1\ncap 3.5\n\n# Dual solution values\nNone\n",
}
