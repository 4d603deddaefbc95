package vsasim

import (
	"cmp"
	"net/http"
)

var customFieldColumns = columns[CustomField]{
	textField("FieldName", func(f *CustomField) string { return f.Name }),
	textField("FieldType", func(f *CustomField) string { return f.Type }).is(unattested | writeOnce),
}

var customFieldTypes = []string{"string", "number", "datetime", "date", "time"}

// withCustomField finds the field that the path's last variable names.
func withCustomField(handle func(*call, *CustomField) (reply, error)) handler {
	return func(c *call) (reply, error) {
		field := c.CustomFields.named(c.params[len(c.params)-1])
		if field == nil {
			return reply{}, c.CustomFields.notFound()
		}
		return handle(c, field)
	}
}

func createCustomField(c *call) (reply, error) {
	body, err := decode[pairs](c)
	if err != nil {
		return reply{}, err
	}
	name, _ := body.get("FieldName")
	fieldType, _ := body.get("FieldType")
	next := CustomField{Name: name, Type: cmp.Or(fieldType, "string")}
	if err := firstError(c.CustomFields.validName("FieldName", &next), oneOf("FieldType", next.Type, customFieldTypes)); err != nil {
		return reply{}, err
	}
	c.CustomFields.insert(next)
	return c.done(), nil
}

func renameCustomField(c *call, field *CustomField) (reply, error) {
	body, err := decode[pairs](c)
	if err != nil {
		return reply{}, err
	}
	next := *field
	next.Name, _ = body.get("NewFieldName")
	if err := c.CustomFields.validName("NewFieldName", &next); err != nil {
		return reply{}, err
	}
	c.CustomFields.replace(field, next)
	return c.done(), nil
}

func deleteCustomField(c *call, field *CustomField) (reply, error) {
	c.CustomFields.remove(field)
	return noContent(), nil
}

func listAgentFieldValues(c *call, agent *Agent) (reply, error) {
	var values []*FieldValue
	for _, field := range c.CustomFields.rows {
		if value := agent.CustomFields[field.Name]; value != "" {
			values = append(values, &FieldValue{field.Name, value})
		}
	}
	if len(values) == 0 && c.switches.NoCustomFieldsError {
		// The recorded status is "neither 200 nor 404".
		return reply{}, refusal(http.StatusInternalServerError, "No custom fields exist for specified agent.")
	}
	return listing(c, fieldValueColumns, values)
}

// setAgentFieldValue keeps any text whatever the field's type: the formats of dates and numbers are not recorded.
func setAgentFieldValue(c *call, field *CustomField) (reply, error) {
	agent, err := c.Agents.lookup(c.params[0], c.now)
	if err != nil {
		return reply{}, err
	}
	body, err := decode[pairs](c)
	if err != nil {
		return reply{}, err
	}
	switch value, sent := body.get("FieldValue"); {
	case !sent:
		return reply{}, badRequest("FieldValue is required.")
	case value == "":
		delete(agent.CustomFields, field.Name)
	case agent.CustomFields == nil:
		agent.CustomFields = map[string]string{field.Name: value}
	default:
		agent.CustomFields[field.Name] = value
	}
	return c.done(), nil
}
