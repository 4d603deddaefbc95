# modules/customer/README.md lists the settings.
#
# Leave the keys (acme, plant, Operations, spare) as they are. To rename something,
# set its "name", or the customer's "ref".
#
# To offboard a customer, first move its agents away in the console, or apply
# "force_destroy: true" to have them deleted with it. Then remove its entry.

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
    spare: { name: spare01.root.unnamed, cost_centre: "4100" }

globex:
  name: Globex & Partners
  sites: [office]
  technicians: [servicedesk, nightshift]
