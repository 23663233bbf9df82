"""Elaborates the given files with slang, and fails on any error."""

import sys

import pyslang

compilation = pyslang.Compilation()
for path in sys.argv[1:]:
    compilation.addSyntaxTree(pyslang.SyntaxTree.fromFile(path))
errors = [diagnostic for diagnostic in compilation.getAllDiagnostics() if diagnostic.isError()]
if errors:
    sys.exit(pyslang.DiagnosticEngine.reportAll(compilation.sourceManager, errors))
