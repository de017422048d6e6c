class XmlReader:
    """Turns XML into events for other kernels, which use it through `_xml.pxd`."""

    def __init__(self, entities: dict[str, str], lines_before: int) -> None: ...
