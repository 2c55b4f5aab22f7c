"""Asks cvc5 whether an SMT-LIB script can be satisfied."""

import cvc5


def second_opinion(script, **options):
    solver = cvc5.Solver(cvc5.TermManager())
    for name, value in options.items():
        solver.setOption(name, str(value))
    reader = cvc5.InputParser(solver)
    reader.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, f"(set-logic ALL)\n{script}", "goal")
    while not (command := reader.nextCommand()).isNull():
        command.invoke(solver, reader.getSymbolManager())
    answer = solver.checkSat()
    return "sat" if answer.isSat() else "unsat" if answer.isUnsat() else "unknown"
