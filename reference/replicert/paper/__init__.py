"""The paper's algorithms, a module to a theorem, with every hidden constant made explicit."""
