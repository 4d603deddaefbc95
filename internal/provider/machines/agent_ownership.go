package machines

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// An account that was taken on weak evidence may be another machine's, and is then never deleted. The doubt is an
// attribute, because neither the destroy of a tainted resource nor a reader of the saved plan gets private state.

// matchArguments tell a machine from its namesakes.
type matchArguments struct {
	MatchIPAddress    types.String `tfsdk:"match_ip_address"`
	MatchMACAddress   types.String `tfsdk:"match_mac_address"`
	MatchSerialNumber types.String `tfsdk:"match_serial_number"`
}

const mustAgree = " A change replaces nothing, but the apply stops unless the account shows the new value."

var ownershipAttributes = engine.Attributes{
	"match_ip_address":  engine.OptionalText("Take only an agent with this IPv4 or IPv6 address: the machine's own, not that of a NAT gateway."+mustAgree, engine.Check(vsaapi.CheckIPAddress)),
	"match_mac_address": engine.OptionalText("Take only an agent with this MAC address, in any usual notation."+mustAgree, engine.Check(vsaapi.CheckMACAddress)),
	"match_serial_number": engine.OptionalText("Take only an agent with this serial number. Case, spaces, hyphens and a leading `VMware` do not count."+mustAgree,
		engine.Check(vsaapi.CheckSerialNumber)),
	"unconfirmed": engine.ComputedText("Why the account may be another machine's: `old_account`, `beside_predecessor`, `newer_namesake`, `predecessor` or `similar_name`. " +
		"It is null if there is no such doubt. A destroy keeps an unconfirmed account, but for an `old_account` with no `triggers`."),
}

func (a matchArguments) identifiers() vsaapi.Identifiers {
	return vsaapi.Identifiers{IPAddress: a.MatchIPAddress.ValueString(), MACAddress: a.MatchMACAddress.ValueString(), SerialNumber: a.MatchSerialNumber.ValueString()}
}

// addsTo reports whether an identifier is new or changed.
func (a matchArguments) addsTo(prior matchArguments) bool {
	changed := func(now, before types.String) bool { return !now.IsNull() && !now.Equal(before) }
	return changed(a.MatchIPAddress, prior.MatchIPAddress) || changed(a.MatchMACAddress, prior.MatchMACAddress) || changed(a.MatchSerialNumber, prior.MatchSerialNumber)
}

func (m agentModel) machine() vsaapi.Machine {
	return vsaapi.Machine{
		ComputerName: m.ComputerName.ValueString(), Identifiers: m.identifiers(),
		OrganizationID: engine.IDOf(m.OrganizationID), MachineGroupID: engine.IDOf(m.MachineGroupID),
	}
}

func (m agentModel) doubt() vsaapi.Doubt { return vsaapi.Doubt(m.Unconfirmed.ValueString()) }

func (m agentModel) whyKept() string { return m.doubt().WhyKept(len(m.Triggers.Elements()) > 0) }

const (
	confirmAdvice = "If it is the right one, add a match_ip_address, match_mac_address or match_serial_number that only it has, or import it."
	retakeAdvice  = "run terraform state rm on the resource, set an identifier or machine_group_id that only the right agent has, and apply."
)

func takeAgent(ctx context.Context, op *agentOp, _ rest.Change[vsaapi.Agent]) (string, error) {
	found, err := op.API.AwaitAgent(ctx, op.Model.machine(), op.Now)
	bindAgent(&engine.Binding{Pass: engine.Completing}, &op.Model, &found.Agent)
	// A predecessor is saved in spite of the error. Terraform taints it, so the next apply retires it again before it waits.
	if op.ID, op.Model.Unconfirmed = string(found.ID), engine.TextOrNull(found.Doubt); err == nil && found.Doubt != "" {
		why := op.Model.whyKept() + " A destroy will leave it in VSA."
		if op.Model.whyKept() == "" {
			why = "It was taken by name alone, and first checked in over two days ago. A destroy follows on_destroy, unless a newer agent has that name by then."
		}
		op.Diags.AddWarning("Agent "+string(found.Name)+" may not be this machine's", why+" "+confirmAdvice+" If not, "+retakeAdvice)
	}
	return op.ID, err
}

// planConfirmation ends the doubt with a new identifier, which confirmAgent then checks.
func planConfirmation(planned *agentModel, prior agentModel) {
	switch planned.Unconfirmed = prior.Unconfirmed; {
	case prior.Unconfirmed.IsNull():
	case planned.MatchIPAddress.IsUnknown() || planned.MatchMACAddress.IsUnknown() || planned.MatchSerialNumber.IsUnknown():
		planned.Unconfirmed = types.StringUnknown()
	case planned.addsTo(prior.matchArguments):
		planned.Unconfirmed = types.StringNull()
	}
}

// confirmAgent stops at an identifier that the account does not show. To replace it instead could delete a live account.
func confirmAgent(ctx context.Context, op *agentOp, _ rest.Change[vsaapi.Agent]) error {
	if !op.Model.addsTo(op.Prior.matchArguments) {
		return nil
	}
	wanted := op.Model.identifiers()
	account, err := op.API.Agents().Get(ctx, op.ID)
	if err == nil {
		err = wanted.ShownBy(account)
	}
	if err != nil || wanted.Agree(account) {
		return err
	}
	return advice.Errorf("the account shows the %s, which is not what the configuration says", wanted.Describe(account)).
		Next("Nothing was changed. If it is this machine's, correct or remove the identifier, or apply again once VSA shows it. "+
			"If the machine was rebuilt, apply with -replace for this resource. If the account is another machine's, %s", retakeAdvice)
}

// noteNamesakes raises the doubt for good if a newer agent has the name: the account is no surer once that one has gone.
func noteNamesakes(ctx context.Context, op *agentOp, account vsaapi.Agent) ([]vsaapi.Agent, error) {
	newer, err := op.API.NewerNamesakes(ctx, op.Model.machine(), account)
	if len(newer) > 0 {
		op.Model.Unconfirmed = engine.TextValue(vsaapi.NewerNamesake)
	}
	return newer, err
}

func warnOfNamesakes(ctx context.Context, op *agentOp, account vsaapi.Agent) error {
	if op.Pass != engine.Reading || op.Model.doubt() == "" || op.Model.doubt() == vsaapi.Predecessor {
		return nil
	}
	newer, err := noteNamesakes(ctx, op, account)
	if len(newer) > 0 {
		op.Diags.AddWarning("Agent "+string(account.Name)+" has a newer namesake", fmt.Sprintf("This resource took account %s, but it may be meant for %s. "+
			"A destroy will leave both in VSA. %s If not, %s", account.ID, rest.SomeOf(newer, vsaapi.DescribeAgent), confirmAdvice, retakeAdvice))
	}
	return err
}

// reasonToKeep is whyKept after a look for namesakes, since there may have been no refresh.
func reasonToKeep(ctx context.Context, op *agentOp) (string, error) {
	if op.Model.doubt() != "" && op.Model.whyKept() == "" {
		account, err := op.API.Agents().Get(ctx, op.ID)
		if err == nil {
			_, err = noteNamesakes(ctx, op, account)
		} else {
			err = rest.IgnoreNotFound(err)
		}
		if err != nil {
			return "", fmt.Errorf("looking for a newer agent of that name: %w", err)
		}
	}
	return op.Model.whyKept(), nil
}

// leaveToSuccessor is the destroy of an account that another vsa_agent has taken in this apply. Under
// create_before_destroy, Terraform tells that create nothing of its predecessor, so the mistake shows only here.
func leaveToSuccessor(op *agentOp, successor vsaapi.Match) error {
	if successor.WasOnline {
		return advice.Errorf("a new vsa_agent has taken this same account, which was online before it began to wait").
			Next("The account was not deleted. If the machine was rebuilt with create_before_destroy, its own or a dependant's, the new resource has the old machine's agent: %s "+
				"Then delete the old account in the console. If it is the same machine, run terraform state rm on the resource and import the account.", retakeAdvice)
	}
	op.Diags.AddWarning("Agent "+op.Model.Name.ValueString()+" was kept", "It came online while another vsa_agent waited for it, so it is now that one's.")
	return nil
}
