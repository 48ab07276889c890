package gemini

// ownTopics has the schema check, and our warnings about what the official rules miss.
var ownTopics = []topic{
	{"The document", "gmd:fileIdentifier|gmd:language|gmd:hierarchyLevel", []entry{
		{"XML", "The document is well-formed XML.", "mend the file in an XML editor"},
		{"XSD", "The document is valid against the ISO 19139 schemas, with GML 3.2.", "put the elements that the findings name in the form and order that ISO 19139 has"},
		{"MK-prolog", "The document is XML 1.0 and has no DOCTYPE.", `remove the DOCTYPE, and declare version="1.0"`},
		{"MK-namespaces", "The root element declares gmd, gco, gml and xlink, and srv for a service.", "add the declarations to gmd:MD_Metadata"},
	}},
	{"Encoding of values", inCitation + "gmd:title|gmd:alternateTitle", []entry{
		{"MK-empty", "No element is empty without a nil reason.", "remove it if it is optional; otherwise fill it in or give it a gco:nilReason"},
		{"MK-nil-reason", "A nil reason is inapplicable, missing, template, unknown, withheld or other:text.", "use one of these"},
		{"MK-by-reference", "Only a vertical CRS and a coupled resource are given by reference.", "put the content in the record; export from GeoNetwork with links resolved"},
		{"MK-xml-id", `No id starts with "xml", which XML reserves.`, "rename the id"},
	}},
	{"Code lists", inResource + "gmd:resourceMaintenance", []entry{
		{"MK-code", "A code is in its code list.", "use a value from the list"},
		{"MK-code-list", "A code names its list, as the catalogue's address, # and the list's name.", "point codeList at the list that the code is from"},
	}},
	{"Dates", inExtent + "gmd:temporalElement", []entry{
		{"MK-date", "A date exists, and is a year, a month, a day or a time in ISO 8601.", "correct the date"},
		{"MK-period", "A period does not end before it begins.", "swap or correct the two dates"},
	}},
	{"Citations", inCitation + "gmd:date[1]", []entry{
		{"MK-citation", "A citation has a title, and a date with its type.", "add a gmd:CI_Date"},
	}},
	{"Shape of the bounding box", inExtent + "gmd:geographicElement", []entry{
		{"MK-box-area", "A bounding box has an area.", "widen the box to cover the resource, even if that is one site"},
		{"MK-box-axes", "A bounding box does not look as if its sides were swapped.", "west and east are longitudes, and west is the lesser unless the box crosses the antimeridian"},
	}},
	{"Name of the reference system", "gmd:referenceSystemInfo", []entry{
		{"MK-crs-urn", "One of INSPIRE's default reference systems is named by its HTTP URI, not by a URN.", "use the HTTP URI"},
	}},
	{"Encoding of constraints", inResource + "gmd:resourceConstraints", []entry{
		{"MK-constraints", "Access and use have a gmd:MD_LegalConstraints each, with the code otherRestrictions and a gmd:otherConstraints.", "follow the example of: mef check --explain MK-constraints"},
	}},
	{"Name of a series", "service:gmd:hierarchyLevelName", []entry{
		{"MK-level-name", `The hierarchy level name of a series is "series" or "dataset".`, `write "series"`},
	}},
	{"Operations of a service", "service:" + inResource + "srv:couplingType|srv:containsOperations", []entry{
		{"MK-service-nil", "The coupling type and the operations of a service, if nil, have the reason missing.", `write gco:nilReason="missing"`},
	}},
	{"Across records", "gmd:fileIdentifier", []entry{
		{"MK-duplicate-id", "No two records have the same file identifier.", "give each its own; harvesters silently overwrite one with the other"},
		{"MK-parent", "A parent record is among the inputs.", "publish the parent too, or correct the identifier"},
		{"MK-coupled", "A coupled resource is among the inputs.", "publish the dataset's record too, or correct the link"},
	}},
}
