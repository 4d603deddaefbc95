# To offboard a customer, first move its agents away in the console, or apply
# "force_destroy: true" to have them deleted with it. Then remove its entry.

acme:
  name: Acme Manufacturing
  tier: Gold
  sites: [plant, office]
  technicians: [servicedesk]
  departments:
    Operations:
      manager: Plant Manager
      staff:
        Plant Manager: { title: Manager, email: plant@acme.example.com }
        Shift Desk: { email: shifts@acme.example.com }
  # A machine can be listed once its agent exists. The API cannot move one to
  # another group: do that in the console, and change its name here.
  machines:
    spare01.root.unnamed: { cost_centre: "4100" }

globex:
  name: Globex & Partners
  sites: [office]
  technicians: [servicedesk, nightshift]
