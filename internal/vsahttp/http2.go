package vsahttp

import "net/http"

// OfferingHTTP2 returns a Transport that speaks HTTP/2 where the server does, to learn whether that would work.
func (t *Transport) OfferingHTTP2() *Transport {
	other := *t
	other.network = t.network.Clone()
	other.network.Protocols = new(http.Protocols)
	other.network.Protocols.SetHTTP1(true)
	other.network.Protocols.SetHTTP2(true)
	return &other
}
