"""What surrounds the faces: the header, the units, and the products that a reader looks for."""

from datetime import UTC, datetime

import numpy as np

from .entities import Entities, Shell, listed, real, string

# Points nearer than this many millimeters count as one, as they do in most CAD programs.
UNCERTAINTY = 1e-6


class Document(Entities):
    def __init__(self) -> None:
        super().__init__()
        self._application, self._context = self._add_application(), self._add_units()

    def add_part(self, name: str, body_name: str, pieces: list[Shell]) -> None:
        """A product, with a solid for each closed piece and a shell for each open one."""
        add, context = self.add, self._context
        name, body_name = string(name), string(body_name)
        solids, shells = [], []
        for faces, is_closed in pieces:
            if is_closed:
                shell = add(f"CLOSED_SHELL('',{listed(faces)})")
                solids.append(add(f"MANIFOLD_SOLID_BREP({body_name},{shell})"))
            else:
                shell = add(f"OPEN_SHELL('',{listed(faces)})")
                shells.append(add(f"SHELL_BASED_SURFACE_MODEL({body_name},({shell}))"))
        x, _, z = np.identity(3)
        origin = self.placement(np.zeros(3), z, x)

        # Solids and shells cannot share a representation, so with both a third one holds the two.
        parts = [
            add(f"{kind}_SHAPE_REPRESENTATION({name},{listed([origin, *items])},{context})")
            for kind, items in (("ADVANCED_BREP", solids), ("MANIFOLD_SURFACE", shells))
            if items
        ]
        whole = parts[0]
        if len(parts) > 1:
            whole = add(f"SHAPE_REPRESENTATION({name},({origin}),{context})")
            for part in parts:
                add(f"SHAPE_REPRESENTATION_RELATIONSHIP('','',{whole},{part})")
        add(f"SHAPE_DEFINITION_REPRESENTATION({self._add_product(name)},{whole})")

    def text(self, name: str) -> str:
        now = datetime.now(UTC).isoformat(timespec="seconds")
        header = [
            "FILE_DESCRIPTION(('Curvesmith shapes'),'2;1');",
            f"FILE_NAME({string(name)},'{now}',(''),(''),'Curvesmith','Curvesmith','');",
            "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));",
        ]
        sections = ["HEADER;", *header, "ENDSEC;", "DATA;", *self.lines, "ENDSEC;"]
        return "\n".join(["ISO-10303-21;", *sections, "END-ISO-10303-21;", ""])

    def _add_product(self, name: str) -> str:
        """Return the reference to its shape."""
        add, application = self.add, self._application
        discipline = add(f"PRODUCT_CONTEXT('',{application},'mechanical')")
        product = add(f"PRODUCT({name},{name},'',({discipline}))")
        add(f"PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))")
        version = add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
        stage = add(f"PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')")
        definition = add(f"PRODUCT_DEFINITION('design','',{version},{stage})")
        return add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")

    def _add_application(self) -> str:
        add = self.add
        application = add(
            "APPLICATION_CONTEXT('core data for automotive mechanical design processes')"
        )
        add(
            "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,"
            f"{application})"
        )
        return application

    def _add_units(self) -> str:
        add = self.add
        length = add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))")
        angle = add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))")
        solid_angle = add("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())")
        uncertainty = add(
            f"UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({real(UNCERTAINTY)}),{length},"
            "'distance_accuracy_value','')"
        )
        return add(
            f"(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({uncertainty}))\n"
            f"GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle}))"
            "REPRESENTATION_CONTEXT('','3D'))"
        )
