# yaml-language-server: $schema=../../modules/customers-file/customers.schema.json
# modules/customer/README.md lists the settings. To rename something, keep its key and set its "name".

acme:
  name: Acme Manufacturing
  tier: Gold
  sites:
    plant: { name: plant }
    office: { name: office }
  technicians: [servicedesk]
  departments:
    Operations:
      manager: Plant Manager
      staff:
        Plant Manager: { title: Manager, email: plant@acme.example.com }
        Shift Desk: { email: shifts@acme.example.com }
  # List a machine once its agent has checked in.
  machines:
    spare: { name: spare01.root.unnamed, cost_centre: 4100 }

globex:
  name: Globex & Partners
  sites: [office]
  technicians: [servicedesk, nightshift]
