"""XML from strangers: no entity is expanded and nothing is fetched."""

from lxml import etree

from pointwork.errors import InputError

Element = etree._Element


def parse_xml(data: bytes) -> Element:
    """The root element. Namespaces are dropped from tags, since producers vary in them."""
    parser = etree.XMLParser(
        resolve_entities=False, load_dtd=False, remove_comments=True, remove_pis=True
    )
    if not data.startswith((b"\xff\xfe", b"\xfe\xff")):
        data = data.removeprefix(b"\xef\xbb\xbf").lstrip()
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        cause = " ".join(error.msg.split())
        raise InputError(f"the XML is broken: {cause}. Export it again.") from None
    declarations = root.getroottree().docinfo.internalDTD
    if declarations is not None and declarations.entities():
        raise InputError("the XML declares entities, which are never expanded. Remove them.")
    for element in root.iter(etree.Element):
        element.tag = str(element.tag).rpartition("}")[2]
    return root
