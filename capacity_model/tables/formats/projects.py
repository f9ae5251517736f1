"""Files of project tools, which hold no table to read."""

from capacity_model.tables.faults import Refusal

_PRIMAVERA = (
    "In Primavera P6, export the resource assignments as a spreadsheet, with project, activity, "
    "resource, remaining units and finish. Then import that."
)
_MS_PROJECT = (
    "In MS Project, save the assignments as an Excel workbook, with task, resource, work and "
    "finish. Then import that."
)


def refuse_project_file(content: bytes, compound: bool) -> None:
    start = content[:4000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \r\n")
    if start.startswith(b"ERMHDR"):
        raise Refusal("This is a Primavera XER file, not a table.", _PRIMAVERA)
    if start.startswith(b"<") and b"APIBusinessObjects" in start:
        raise Refusal("This is a Primavera XML file, not a table.", _PRIMAVERA)
    xml = start.startswith(b"<") and b"schemas.microsoft.com/project" in start
    mpp = compound and b"MSProject" in content and "Workbook".encode("utf-16-le") not in content
    if xml or mpp or start.startswith((b"MPX,", b"MPX;")):
        raise Refusal("This is an MS Project file, not a table.", _MS_PROJECT)
