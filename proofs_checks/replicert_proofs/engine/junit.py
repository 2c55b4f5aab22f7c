"""Results as JUnit XML, which CI services display."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from replicert.errors import printable
from replicert_proofs.engine.results import Result


def junit_xml(outcomes: Sequence[tuple[Result, bool]]) -> bytes:
    """One test case for each result. It is a failure unless its flag is true."""
    counts = {
        "name": "replicert check",
        "tests": str(len(outcomes)),
        "failures": str(sum(not passed for _, passed in outcomes)),
        "errors": "0",
        "time": f"{sum(result.seconds for result, _ in outcomes):.3f}",
    }
    root = Element("testsuites", counts)
    suite = SubElement(root, "testsuite", counts)
    for result, passed in outcomes:
        source = printable(result.claim.source)
        case = SubElement(suite, "testcase", name=printable(result.name), classname=source)
        case.attrib.update(file=source, line=str(result.claim.line), time=f"{result.seconds:.3f}")
        if passed:
            SubElement(case, "system-out").text = result.describe()
        else:
            failure = SubElement(case, "failure", type=result.status, message=result.describe())
            failure.text = printable(result.claim.text)
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"
