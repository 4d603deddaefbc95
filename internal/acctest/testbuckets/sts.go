package testbuckets

import (
	"fmt"
	"net/http"
	"time"
)

// AssumedKey is the access key of any role that is assumed on the S3 server.
const AssumedKey = "loopback-assumed-key"

// withSTS answers the calls to AWS STS that a client makes before it turns to S3.
func withSTS(s3 http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodPost || r.URL.Path != "/" {
			s3.ServeHTTP(w, r)
			return
		}
		const reply = "<%[1]sResponse><%[1]sResult>%s</%[1]sResult></%[1]sResponse>"
		r.Body = http.MaxBytesReader(w, r.Body, 1<<20)
		for action, result := range map[string]string{
			"GetCallerIdentity":         "<Arn>arn:aws:iam::123456789012:user/loopback</Arn><Account>123456789012</Account>",
			"AssumeRole":                assumedCredentials(),
			"AssumeRoleWithWebIdentity": assumedCredentials(),
		} {
			if r.PostFormValue("Action") == action {
				_, _ = fmt.Fprintf(w, reply, action, result)
				return
			}
		}
		Refuse(w, http.StatusBadRequest, "InvalidAction", "")
	})
}

func assumedCredentials() string {
	return "<Credentials><AccessKeyId>" + AssumedKey + "</AccessKeyId><SecretAccessKey>loopback-assumed-secret</SecretAccessKey>" +
		"<SessionToken>loopback-session</SessionToken><Expiration>" + time.Now().Add(time.Hour).UTC().Format(time.RFC3339) + "</Expiration></Credentials>"
}
